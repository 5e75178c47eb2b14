import { transact } from '../../../data/transaction.ts'
import type { Fields } from '../../../data/values.ts'
import { capitalize } from '../../../match/names.ts'
import { asText, type DbTable, type RecordQuery } from '../db-table.ts'
import { MirageError } from '../errors.ts'
import { subclass } from '../extend.ts'
import { camelize, dasherize } from '../inflection.ts'
import { Association, AssociationDefinition } from './association.ts'
import { Collection } from './collection.ts'
import { Model } from './model.ts'
import type { Related } from './related.ts'
import type { Schema } from './schema.ts'

/** One model of one server: its class, its relations and its records. Users see it as `schema.users`. */
export class ModelType {
  /** With dashes. */
  readonly name: string
  readonly schema: Schema
  readonly records: DbTable
  readonly associations: Map<string, Association> = new Map()
  /** The same, by the name of the foreign key. */
  readonly foreignKeys: Map<string, Association> = new Map()
  readonly emptyKeys: Fields = {}
  readonly #Class: typeof Model
  readonly #reserved = new Set<string>()

  constructor(schema: Schema, name: string, definition: typeof Model, records: DbTable) {
    this.name = dasherize(name)
    this.schema = schema
    this.records = records
    this.#Class = subclass(definition)
    const members = membersOf(definition)
    for (const [member, { value }] of members) {
      if (value instanceof AssociationDefinition)
        this.#relate(new Association(this, member, value as AssociationDefinition))
    }
    for (const [member, descriptor] of membersOf(this.#Class)) {
      if (descriptor.get || member in Model.prototype) this.#reserved.add(member)
    }
  }

  isReserved(name: string): boolean {
    return this.#reserved.has(name)
  }

  relatedOf(model: Model, association: Association): Related {
    return Model.relatedOf(model, association)
  }

  isEdited(model: Model): boolean {
    return Model.isEdited(model)
  }

  /** `held` itself while it has edits to save or shows the stored record, and else a new instance. */
  refind(id: string, held: Model | undefined): Model | null {
    return held && this.records.table.has(id) && (Model.isCurrent(held) || Model.isEdited(held)) ? held : this.find(id)
  }

  new(attributes: object = {}): Model {
    const model = new this.#Class(this)
    Model.assign(model, attributes, 'create')
    return model
  }

  create(attributes?: object): Model {
    return this.new(attributes).save()
  }

  all(): Collection<Model> {
    return this.#listOf(this.records.table.select().map(({ row }) => row))
  }

  none(): Collection<Model> {
    return this.#listOf([])
  }

  first(): Model | null {
    return this.#modelOf(this.records.table.select([], 1)[0]?.row)
  }

  find(ids: readonly unknown[]): Collection<Model>
  find(id: unknown): Model | null
  find(ids: unknown): Collection<Model> | Model | null {
    if (!Array.isArray(ids)) return this.#modelOf(this.records.table.get(asText(ids)))
    const rows = this.records.find(ids) as Fields[]
    if (rows.length === ids.length) return this.#listOf(rows)
    throw new MirageError(
      `Mirage: Couldn't find all ${this.records.name} with ids: (${asText(ids)}) (found ${rows.length} results, but was looking for ${ids.length})`,
      404,
    )
  }

  findBy(query: RecordQuery): Model | null {
    return this.#modelOf(this.records.findBy(query))
  }

  findOrCreateBy(attributes: Fields): Model {
    return this.findBy(attributes) ?? this.create(attributes)
  }

  where(query: RecordQuery): Collection<Model> {
    return this.#listOf(this.records.where(query))
  }

  destroy(id: string): void {
    transact(() => {
      this.records.remove(id)
      for (const type of this.schema.listTypes()) {
        for (const association of type.associations.values()) association.forget({ type: this.name, id })
      }
    })
  }

  #modelOf(row: Fields | null | undefined): Model | null {
    return row ? new this.#Class(this, row) : null
  }

  #listOf(rows: readonly Fields[]): Collection<Model> {
    return new Collection(
      this.name,
      rows.map((row) => new this.#Class(this, row)),
    )
  }

  /** Gives the class `author`, `authorId`, `newAuthor` and `createAuthor`. */
  #relate(association: Association): void {
    const { name, foreignKey, type, isPolymorphic, modelName } = association
    this.associations.set(name, association)
    this.foreignKeys.set(foreignKey, association)
    this.emptyKeys[foreignKey] = null

    const related = (model: Model): Related => Model.relatedOf(model, association)
    const build = (parameters: unknown[]): Model => {
      const [target, attributes] = isPolymorphic ? parameters : [modelName, ...parameters]
      return this.schema.typeOf(target as string).new(attributes as object | undefined)
    }
    const suffix = capitalize(camelize(type === 'hasMany' ? this.schema.inflector.singularize(name) : name))
    const members: Fields & ThisType<Model> = {
      get [name]() {
        return related(this).get()
      },
      set [name](value: unknown) {
        related(this).set(value)
      },
      get [foreignKey]() {
        return related(this).getKey()
      },
      set [foreignKey](value: unknown) {
        related(this).setKey(value)
      },
      [`new${suffix}`](...parameters: unknown[]) {
        const other = build(parameters)
        related(this).include(other)
        return other
      },
      [`create${suffix}`](...parameters: unknown[]) {
        const other = build(parameters)
        related(this).include(other)
        this.save()
        return other.reload()
      },
    }
    Object.defineProperties(this.#Class.prototype, Object.getOwnPropertyDescriptors(members))
  }
}

/** What a class and its ancestors define, the ancestors' first. */
function membersOf(Class: typeof Model): Map<string, PropertyDescriptor> {
  const prototypes: object[] = []
  for (let level: unknown = Class.prototype; level !== null; level = Object.getPrototypeOf(level))
    prototypes.unshift(level as object)
  return new Map(prototypes.flatMap((prototype) => Object.entries(Object.getOwnPropertyDescriptors(prototype))))
}
