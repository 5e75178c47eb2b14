import type * as GraphQL from 'graphql'
import { andThen } from '../../../engine/runtime/maybe-async.ts'
import { isRecord } from '../../../match/kind.ts'
import { hashOf, madeUpScalar } from './made-up-values.ts'

type Library = typeof GraphQL
type Members = Record<string, unknown>
type Field = GraphQL.GraphQLField<Members | undefined, object, Members>

const LIST_LENGTH = 2
/** Lists within lists double at each level, so a deep query has to be stopped. */
const MAX_MADE_UP_OBJECTS = 20_000

/** Fills a schema of our own, in place, so that every field has a value. */
export class SchemaFiller {
  readonly #library: Library
  readonly #schema: GraphQL.GraphQLSchema
  readonly #resolvers: Members
  readonly #seeds = new WeakMap<object, string>()
  /** By the context of an execution. */
  readonly #madeCounts = new WeakMap<object, number>()

  constructor(library: Library, schema: GraphQL.GraphQLSchema, resolvers: Members) {
    this.#library = library
    this.#schema = schema
    this.#resolvers = resolvers
  }

  fill(): void {
    const { isAbstractType, isIntrospectionType, isObjectType } = this.#library
    this.#checkNames()
    for (const type of Object.values(this.#schema.getTypeMap())) {
      if (isAbstractType(type)) this.#fillAbstractType(type)
      else if (isObjectType(type) && !isIntrospectionType(type)) {
        for (const field of Object.values(type.getFields())) this.#fillField(type, field as Field)
      }
    }
  }

  /** A mistyped name would otherwise be hidden by a made-up value. */
  #checkNames(): void {
    const { isAbstractType, isObjectType, isLeafType } = this.#library
    for (const [name, given] of Object.entries(this.#resolvers)) {
      const type = this.#schema.getType(name)
      if (!type) throw new TypeError(`The resolvers name the type ${name}, which the schema lacks.`)
      if (isLeafType(type) ? typeof given !== 'function' : !isRecord(given)) {
        const form = isLeafType(type) ? '() => value' : '{ field: (parent, args) => value }'
        throw new TypeError(`Write the resolvers of ${name} like \`${name}: ${form}\`.`)
      }
      const known = isObjectType(type) ? Object.keys(type.getFields()) : isAbstractType(type) ? ['__resolveType'] : []
      const stray = isRecord(given) ? Object.keys(given).find((field) => !known.includes(field)) : undefined
      if (stray)
        throw new TypeError(`The resolvers name ${name}.${stray}, but ${name} takes only: ${known.join(', ')}.`)
    }
  }

  #fillAbstractType(type: GraphQL.GraphQLAbstractType): void {
    const given = (this.#resolvers[type.name] as Members | undefined)?.__resolveType as typeof type.resolveType
    const resolveType = given ?? type.resolveType ?? this.#library.defaultTypeResolver
    type.resolveType = (value: Members, ...rest) =>
      typeof value.__typename === 'string'
        ? value.__typename
        : andThen(resolveType(value, ...rest), (name) => name ?? this.#bestFit(type, value))
  }

  /** The first possible type that has all of the value's keys, or else the first. */
  #bestFit(type: GraphQL.GraphQLAbstractType, value: Members): string | undefined {
    const possible = this.#schema.getPossibleTypes(type)
    return (
      possible.find((candidate) => Object.keys(value).every((key) => key in candidate.getFields())) ?? possible[0]
    )?.name
  }

  #fillField(type: GraphQL.GraphQLObjectType, field: Field): void {
    const members = (this.#resolvers[type.name] ?? {}) as Members
    const given = Object.hasOwn(members, field.name) ? members[field.name] : undefined
    const own = field.resolve
    const resolve = given === undefined ? own : typeof given === 'function' ? (given as typeof own) : () => given
    field.resolve = (parent, args, context, info) => {
      // The schema's own resolvers expect real records, not made-up ones.
      const isMadeUp = given === undefined && parent !== undefined && this.#seeds.has(parent)
      const value = ((isMadeUp ? undefined : resolve) ?? this.#library.defaultFieldResolver)(
        parent,
        args,
        context,
        info,
      )
      return andThen(value, (resolved) => {
        if (resolved !== undefined) return resolved
        const seed = `${this.#seedOf(type, parent, info.path.prev)}.${field.name}${JSON.stringify(args)}`
        return this.#makeUp(field.type, field.name, seed, args, context)
      })
    }
  }

  /** An object with an id has the same values wherever it turns up, as a client's cache expects. */
  #seedOf(
    type: GraphQL.GraphQLObjectType,
    parent: Members | undefined,
    path: GraphQL.ResponsePath | undefined,
  ): string {
    const id = parent?.id
    if (typeof id === 'string' || typeof id === 'number') return `${type.name}:${id}`
    return (parent && this.#seeds.get(parent)) ?? [type.name, ...this.#library.responsePathAsArray(path)].join('.')
  }

  #makeUp(wrapped: GraphQL.GraphQLOutputType, field: string, seed: string, args: Members, context: object): unknown {
    const { getNullableType, isListType, isLeafType, isEnumType, isAbstractType } = this.#library
    const type = getNullableType(wrapped)
    const pick = <Item>(items: readonly Item[]): Item | undefined => items[hashOf(seed) % items.length]
    if (isListType(type)) {
      const { id: _id, ...shared } = args
      return Array.from({ length: LIST_LENGTH }, (_, index) =>
        this.#makeUp(type.ofType, field, `${seed}[${index}]`, shared, context),
      )
    }
    if (isLeafType(type)) {
      const given = this.#resolvers[type.name] as (() => unknown) | undefined
      if (given) return given()
      return isEnumType(type) ? (pick(type.getValues())?.value as unknown) : madeUpScalar(type.name, field, seed)
    }
    const concrete = isAbstractType(type)
      ? pick(this.#schema.getPossibleTypes(type))
      : (type as GraphQL.GraphQLObjectType)
    return concrete ? this.#makeUpObject(concrete, seed, args, context) : null
  }

  /** It repeats the arguments that are named and typed like its fields, so `user(id: 7)` has the id 7. */
  #makeUpObject(type: GraphQL.GraphQLObjectType, seed: string, args: Members, context: object): Members {
    const count = (this.#madeCounts.get(context) ?? 0) + 1
    if (count > MAX_MADE_UP_OBJECTS) {
      throw new RangeError(
        `[mockloom] The operation needs more than ${MAX_MADE_UP_OBJECTS} made-up objects. Nest it less deeply.`,
      )
    }
    this.#madeCounts.set(context, count)
    const { getNullableType, isLeafType } = this.#library
    const fields = type.getFields()
    const made: Members = Object.assign(Object.create(null) as Members, { __typename: type.name })
    for (const [name, value] of [...Object.values(args).filter(isRecord), args].flatMap((given) =>
      Object.entries(given),
    )) {
      const fieldType = fields[name] && getNullableType(fields[name].type)
      if (isLeafType(fieldType) && value !== null && canSerialise(fieldType, value)) made[name] = value
    }
    if (fields.id && isLeafType(getNullableType(fields.id.type)))
      made.id ??= this.#makeUp(fields.id.type, 'id', seed, {}, context)
    this.#seeds.set(made, seed)
    return made
  }
}

function canSerialise(type: GraphQL.GraphQLLeafType, value: unknown): boolean {
  try {
    return type.serialize(value) !== undefined
  } catch {
    return false
  }
}
