import { transact } from '../../../data/transaction.ts'
import { copy, type Fields, getOwn, isSame, setOwn, toList } from '../../../data/values.ts'
import { MirageError } from '../errors.ts'
import { subclass } from '../extend.ts'
import type { Association } from './association.ts'
import { Collection, isSameModel } from './collection.ts'
import type { ModelType } from './model-type.ts'
import { Related } from './related.ts'

/** A record with its relations. Changes stay in the instance until `save` or `update`. */
export class Model {
  attrs: Fields
  readonly modelName: string
  readonly #type: ModelType
  readonly #related = new Map<Association, Related>()
  /** The row that the instance last read or wrote. */
  #row: Fields
  /** The id of its row. A new instance may have an `id`, but has no row yet. */
  #storedId: string | undefined
  #isSaving = false

  /** `row` is the stored record, for an instance that has one. */
  constructor(type: ModelType, row: Fields = {}) {
    this.#type = type
    this.modelName = type.name
    this.#row = row
    this.#storedId = row.id as string | undefined
    this.attrs = copy({ ...type.emptyKeys, ...row })
    for (const name of Object.keys(row)) this.#expose(name)
  }

  static extend(members?: object): typeof Model {
    return subclass(this, members)
  }

  static relatedOf(model: Model, association: Association): Related {
    let related = model.#related.get(association)
    if (!related) {
      const { foreignKey } = association
      related = new Related(model, association, Object.hasOwn(model.#row, foreignKey) ? model.#row[foreignKey] : null)
      model.#related.set(association, related)
    }
    return related
  }

  static isCurrent(model: Model): boolean {
    return model.#row === model.#type.records.table.get(model.#storedId as string)
  }

  /** Whether an attribute has been changed and not saved. */
  static isEdited(model: Model): boolean {
    return Object.entries(model.#ownFields()).some(([name, value]) => !isSame(value, getOwn(model.#row, name)))
  }

  /** Sets attributes, relations and foreign keys, without saving. */
  static assign(model: Model, changes: object, action: 'create' | 'update'): void {
    const { associations, foreignKeys } = model.#type
    for (const [name, value] of Object.entries(changes) as [string, unknown][]) {
      const association = associations.get(name) ?? foreignKeys.get(name)
      if (!association) {
        if (action === 'create') refuseModels(model.modelName, name, value)
        setOwn(model.attrs, name, value)
        model.#expose(name)
      } else if (value === undefined) continue
      else if (association.name === name) Model.relatedOf(model, association).set(value, action)
      else Model.relatedOf(model, association).setKey(value, action)
    }
  }

  get id(): string | undefined {
    const { id } = this.attrs as { id?: string | number | null }
    return id === undefined || id === null ? undefined : String(id)
  }

  set id(id: string | undefined) {
    this.attrs.id = id
  }

  /** By name. */
  get associations(): Record<string, Association> {
    return Object.fromEntries(this.#type.associations)
  }

  /** The names of its foreign keys. */
  get fks(): string[] {
    return [...this.#type.foreignKeys.keys()]
  }

  associationFor(name: string): Association | undefined {
    return this.#type.associations.get(name)
  }

  /** The relation of this model that leads back along another model's `association`. */
  inverseFor(association: Association): Association | null {
    return association.inverseOn(this.modelName) ?? null
  }

  hasInverseFor(association: Association): boolean {
    return this.inverseFor(association) !== null
  }

  equals(other: unknown): boolean {
    return other instanceof Model && isSameModel(this, other)
  }

  isNew(): boolean {
    return this.#storedId === undefined || !this.#type.records.table.has(this.#storedId)
  }

  isSaved(): boolean {
    return !this.isNew()
  }

  save(): this {
    // A related model that is saved on the way may ask for this one again.
    if (this.#isSaving) return this
    const { records, emptyKeys, associations } = this.#type
    const fields = this.#ownFields()
    const [givenId, wasStored] = [this.attrs.id, this.#storedId]
    const relations = [...associations.values()].map((association) => Model.relatedOf(this, association))
    this.#isSaving = true
    try {
      transact(() => {
        if (this.#storedId !== undefined && records.table.has(this.#storedId)) records.update(this.#storedId, fields)
        else this.attrs.id = this.#storedId = (records.insert({ ...emptyKeys, ...fields }) as Fields).id as string
        for (const related of relations) related.save()
      })
    } catch (error) {
      if (givenId === undefined) delete this.attrs.id
      this.#storedId = wasStored
      throw error
    } finally {
      this.#isSaving = false
    }
    this.#row = records.table.get(this.#storedId as string) ?? this.#row
    for (const related of relations) related.reset()
    return this
  }

  update(nameOrChanges?: string | object, value?: unknown): this {
    Model.assign(this, typeof nameOrChanges === 'string' ? { [nameOrChanges]: value } : (nameOrChanges ?? {}), 'update')
    return this.save()
  }

  destroy(): void {
    if (this.#storedId !== undefined) this.#type.destroy(this.#storedId)
  }

  reload(): this {
    const row = this.#storedId === undefined ? undefined : this.#type.records.table.get(this.#storedId)
    if (!row) return this
    this.#row = row
    this.attrs = copy({ ...this.#type.emptyKeys, ...row })
    for (const name of Object.keys(row)) this.#expose(name)
    for (const association of this.#type.associations.values()) Model.relatedOf(this, association).reset()
    return this
  }

  toJSON(): Fields {
    for (const association of this.#type.associations.values()) Model.relatedOf(this, association).refresh()
    return { ...this.attrs }
  }

  toString(): string {
    return `model:${this.modelName}${this.id === undefined ? '' : `(${this.id})`}`
  }

  /** The attributes that are no foreign keys. */
  #ownFields(): Fields {
    return Object.fromEntries(Object.entries(this.attrs).filter(([name]) => !this.#type.foreignKeys.has(name)))
  }

  /** An attribute reads as a property, unless the name is that of a method, a relation or a getter. */
  #expose(name: string): void {
    if (Object.hasOwn(this, name) || this.#type.isReserved(name)) return
    Object.defineProperty(this, name, {
      get: () => getOwn(this.attrs, name),
      set: (value) => setOwn(this.attrs, name, value),
      configurable: true,
    })
  }
}

/** Most likely a relation was not declared, or its name is misspelt. */
function refuseModels(modelName: string, name: string, value: unknown): void {
  if (!(value instanceof Collection || toList(value)[0] instanceof Model)) return
  throw new MirageError(
    `Mirage: You're trying to create a ${modelName} model and you passed in a ${String(value)} under the ${name} key, ` +
      "but you haven't defined that key as an association on your model.",
  )
}
