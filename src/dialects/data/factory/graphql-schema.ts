import type * as GraphQL from 'graphql'
import pluralize from 'pluralize'
import { type Fields, getOwn, isDate, isPlain, toList } from '../../../data/values.ts'
import { capitalize } from '../../../match/names.ts'
import { keyFromText, type Operations, type Query } from './operations.ts'
import type { Field, Members } from './shape.ts'
import type { ModelStore } from './store.ts'

export type GraphQLModule = Pick<typeof GraphQL, 'buildSchema' | 'graphql'>

const TEXT_OPERATORS = 'equals notEquals contains notContains gt gte lt lte [in] [notIn]'
const NUMBER_OPERATORS = 'equals notEquals [between] [notBetween] gt gte lt lte [in] [notIn]'
const OPERATORS_BY_SCALAR: Record<string, string> = {
  ID: TEXT_OPERATORS,
  String: TEXT_OPERATORS,
  Int: NUMBER_OPERATORS,
  Float: NUMBER_OPERATORS,
  Boolean: 'equals notEquals',
}

/** Queries and mutations for one model. The types of its fields are those of their default values. */
export function buildModelSchema(graphql: GraphQLModule, store: ModelStore, model: Operations): GraphQL.GraphQLSchema {
  const [one, many] = namesOf(store)
  const [One, Many] = [capitalize(one), capitalize(many)]
  const writer = new TypeWriter()
  const where = `where: ${One}QueryInput`
  const data = `data: ${One}Input`
  writer.add('type Query', () => [
    `${one}(${where}): ${One}`,
    `${many}(take: Int, skip: Int, cursor: ID, ${where}): [${One}]`,
  ])
  writer.modelType(store, 'output')
  writer.modelType(store, 'query')
  writer.add('type Mutation', () => [
    `create${One}(${data}): ${One}`,
    `update${One}(${where}, ${data}): ${One}`,
    `update${Many}(${where}, ${data}): [${One}]`,
    `delete${One}(${where}): ${One}`,
    `delete${Many}(${where}): [${One}]`,
  ])
  writer.modelType(store, 'input')

  const schema = graphql.buildSchema(writer.toString())
  const operations = new Map<string, (query: Query) => unknown>([
    [one, model.findFirst],
    [many, model.findMany],
    [`create${One}`, (query) => model.create(query.data)],
    [`update${One}`, model.update],
    [`update${Many}`, model.updateMany],
    [`delete${One}`, model.delete],
    [`delete${Many}`, model.deleteMany],
  ])
  for (const type of Object.values(schema.getTypeMap())) {
    if (!writer.has(`type ${type.name}`)) continue
    const isRoot = type === schema.getQueryType() || type === schema.getMutationType()
    for (const field of Object.values((type as GraphQL.GraphQLObjectType).getFields())) {
      field.resolve = isRoot
        ? (_source, query: Query) => operations.get(field.name)?.(withKeys(store, query))
        : (source) => toOutput(getOwn(source, field.name))
    }
  }
  return schema
}

/** Whether an operation failed because it is another model's, whose handler may share the URL. */
export function isForSibling(store: ModelStore, { errors = [] }: GraphQL.ExecutionResult): boolean {
  const unknown = errors.flatMap(
    ({ message }) => /^Cannot query field "(\w+)" on type "(?:Query|Mutation)"/.exec(message)?.[1] ?? [],
  )
  const subjects = unknown.map((field) => capitalize(field.replace(/^(create|update|delete)(?=[A-Z])/, '')))
  return [...store.siblings.values()].some(
    (other) => other !== store && namesOf(other).some((name) => subjects.includes(capitalize(name))),
  )
}

function namesOf({ shape: { name } }: ModelStore): [one: string, many: string] {
  return [name, pluralize(name) === name ? `${name}List` : pluralize(name)]
}

type Use = 'output' | 'query' | 'input'

const SUFFIXES: Record<Use, string> = { output: '', query: 'QueryInput', input: 'Input' }

/** Writes each type once, in the order in which they are first named. */
class TypeWriter {
  readonly #lines = new Map<string, string[]>()
  readonly #samples = new Map<Field, unknown>()

  has(heading: string): boolean {
    return this.#lines.has(heading)
  }

  add(heading: string, lines: () => string[]): void {
    if (this.#lines.has(heading)) return
    // A relation may lead back here before the lines are ready.
    this.#lines.set(heading, [])
    this.#lines.set(heading, lines())
  }

  modelType(store: ModelStore, use: Use): string | undefined {
    return this.#objectType(store, capitalize(store.shape.name), store.shape.members, use)
  }

  toString(): string {
    return [...this.#lines]
      .flatMap(([heading, lines]) => (lines.length > 0 ? `${heading} { ${lines.join(' ')} }` : []))
      .join('\n')
  }

  #objectType(store: ModelStore, stem: string, members: Members, use: Use): string | undefined {
    const name = stem + SUFFIXES[use]
    const heading = `${use === 'output' ? 'type' : 'input'} ${name}`
    this.add(heading, () =>
      [...members].flatMap(([member, field]) => {
        const type = /^(?!__)[a-z_]\w*$/i.test(member) && this.#typeOf(store, stem + capitalize(member), field, use)
        return type ? `${member}: ${type}` : []
      }),
    )
    return members === store.shape.members || this.#lines.get(heading)?.length ? name : undefined
  }

  #typeOf(store: ModelStore, stem: string, field: Field, use: Use): string | undefined {
    if (field.type === 'object') return this.#objectType(store, stem, field.members, use)
    if (field.type === 'relation') {
      const related = use === 'input' ? undefined : this.modelType(store.targetOf(field), use)
      return use === 'output' && field['~kind'] === 'MANY_OF' ? `[${related}]` : related
    }
    const isKey = field === store.shape.members.get(store.shape.keyField)
    if (!isKey && !this.#samples.has(field)) this.#samples.set(field, field.getValue?.call(undefined))
    const sample = this.#samples.get(field)
    const scalar = isKey ? 'ID' : scalarOf(toList(sample)[0])
    if (use !== 'query') return Array.isArray(sample) ? `[${scalar}]` : scalar
    const name = `${isKey ? 'Id' : scalar}QueryType`
    this.add(`input ${name}`, () =>
      (OPERATORS_BY_SCALAR[scalar] as string)
        .split(' ')
        .map((operator) =>
          operator.startsWith('[') ? `${operator.slice(1, -1)}: [${scalar}]` : `${operator}: ${scalar}`,
        ),
    )
    return name
  }
}

function scalarOf(sample: unknown): string {
  if (typeof sample === 'number') return (sample | 0) === sample ? 'Int' : 'Float'
  return typeof sample === 'boolean' ? 'Boolean' : 'String'
}

function toOutput(value: unknown): unknown {
  return Array.isArray(value) ? value.map(toOutput) : isDate(value) ? value.toJSON() : value
}

/** An `ID` arrives as text, whatever the model's keys are. */
function withKeys(store: ModelStore, query: Query): Query {
  const { keyField } = store.shape
  const convert = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(convert)
    if (isPlain(value)) return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, convert(inner)]))
    return typeof value === 'string' ? keyFromText(store, value) : value
  }
  const within = (fields: unknown): Fields => ({ ...(fields as Fields), [keyField]: convert(getOwn(fields, keyField)) })
  return { ...query, cursor: convert(query.cursor), where: within(query.where), data: within(query.data) }
}
