import { copy, getOwn, isSame, setOwn } from '../../../data/values.ts'
import { asText } from '../db-table.ts'
import { MirageError } from '../errors.ts'
import type { Association } from './association.ts'
import { Collection, isSameModel } from './collection.ts'
import type { Model } from './model.ts'

/** One relation of one model instance. It shows what the db holds now, until a change is made that waits for `save`. */
export class Related {
  readonly #model: Model
  readonly #association: Association
  /** The foreign key as it was last read from the db. `attrs` differs from it once someone has set it. */
  #stored: unknown
  /** The models that were handed out or assigned, and those that were in the list then. */
  #held: { readonly list: Collection<Model>; unchanged: readonly Model[] | undefined } | undefined

  constructor(model: Model, association: Association, stored: unknown) {
    this.#model = model
    this.#association = association
    this.#stored = stored
  }

  getKey(): unknown {
    const assigned = this.#assigned()
    if (assigned) return this.#association.valueFor(assigned.map(({ modelName, id }) => ({ type: modelName, id })))
    return this.refresh() ?? (this.#association.type === 'hasMany' ? [] : null)
  }

  /** As in Mirage, ids become strings, except those that a model is created with. */
  setKey(value: unknown, action: string = 'update'): void {
    this.#check(value)
    this.#held = undefined
    this.refresh()
    const association = this.#association
    const key =
      action === 'create' || value == null ? copy(value) : association.valueFor(association.referencesIn(value))
    setOwn(this.#model.attrs, association.foreignKey, key ?? null)
  }

  get(): Model | Collection<Model> | null {
    const { type, owner } = this.#association
    if (!this.#assigned()) {
      // Mirage hands out the same members of a list each time, so what is assigned to one can be saved later.
      const members = type === 'hasMany' ? this.#held?.list.models : undefined
      const held = new Map(members?.map((model) => [`${model.modelName} ${model.id}`, model]))
      const models = this.#association
        .referencesIn(this.refresh())
        .flatMap(
          (other) => owner.schema.findType(other.type)?.refind(other.id, held.get(`${other.type} ${other.id}`)) ?? [],
        )
      this.#held = { list: Object.assign(this.#held?.list ?? this.#listOf([]), { models }), unchanged: [...models] }
    }
    const list = this.#held?.list as Collection<Model>
    return type === 'hasMany' ? list : (list.models[0] ?? null)
  }

  set(value: unknown, action: string = 'update'): void {
    const { name, type, owner } = this.#association
    const isList = value instanceof Collection || Array.isArray(value)
    const models = (
      value instanceof Collection ? value.models : isList ? value : value === null || value === undefined ? [] : [value]
    ) as unknown[]
    if ((models.length > 0 && isList !== (type === 'hasMany')) || !models.every((model) => this.#fits(model))) {
      const [kind, wanted] =
        type === 'hasMany'
          ? ['HasMany', 'a Collection, PolymorphicCollection, array of Models,']
          : ['BelongsTo', 'a Model']
      throw new MirageError(
        `Mirage: You're trying to ${action} a ${owner.name} model and you passed in "${isList ? asText(value) : describe(value)}" under the ${name} key, ` +
          `but that key is a ${kind} relationship. You must pass in ${wanted} or null.`,
        400,
      )
    }
    this.#held = { list: this.#listOf([...models]), unchanged: undefined }
    // A saved model learns of its side from the db. An unsaved one has nowhere to look.
    for (const other of models) if (other.isNew()) this.#inverseOn(other)?.include(this.#model)
  }

  /** Adds to a list, or sets a single relation. */
  include(other: Model): void {
    const present = this.get()
    if (present instanceof Collection ? present.includes(other) : present && isSameModel(present, other)) return
    this.set(present instanceof Collection ? [...present.models, other] : other)
  }

  /** Saves the related models that are new, a list's edited members, and then the link. The model has an id by now. */
  save(): void {
    const { foreignKey, owner, type } = this.#association
    if (type === 'hasMany') {
      for (const other of this.#held?.list.models ?? []) if (other.isSaved() && owner.isEdited(other)) other.save()
    }
    for (const other of this.#assigned() ?? []) if (other.isNew()) other.save()
    const assigned = this.#assigned()
    const value = assigned ? this.getKey() : getOwn(this.#model.attrs, foreignKey)
    if (!assigned && isSame(value, this.#stored)) return
    this.#check(value)
    this.#association.link(this.#model.id as string, copy(value))
    for (const other of assigned ?? []) this.#inverseOn(other)?.refresh()
  }

  /** Drops what was not saved. */
  reset(): void {
    this.#held = undefined
    this.#stored = getOwn(this.#model.attrs, this.#association.foreignKey)
    this.refresh()
  }

  /** Brings the foreign key in `attrs` up to date, unless it has been set, and gives it. */
  refresh(): unknown {
    const { foreignKey, owner } = this.#association
    const { attrs, id } = this.#model
    const row = this.#model.isNew() ? undefined : owner.records.table.get(id as string)
    if (row && isSame(attrs[foreignKey], this.#stored)) {
      this.#stored = getOwn(row, foreignKey) ?? null
      setOwn(attrs, foreignKey, copy(this.#stored))
    }
    return attrs[foreignKey]
  }

  #inverseOn(other: Model): Related | undefined {
    const inverse = this.#association.inverseOn(other.modelName)
    return inverse?.owner.relatedOf(other, inverse)
  }

  #assigned(): readonly Model[] | undefined {
    if (!this.#held) return undefined
    const { list, unchanged } = this.#held
    const isUnchanged =
      unchanged?.length === list.length && unchanged.every((model, place) => model === list.models[place])
    return isUnchanged ? undefined : list.models
  }

  #fits(value: unknown): value is Model {
    const { owner, isPolymorphic, modelName } = this.#association
    return owner.schema.isModel(value) && (isPolymorphic || value.modelName === modelName)
  }

  #listOf(models: Model[]): Collection<Model> {
    return new Collection(this.#association.isPolymorphic ? undefined : this.#association.modelName, models)
  }

  #check(value: unknown): void {
    const { owner, foreignKey, type } = this.#association
    const isShaped = value === null || value === undefined || Array.isArray(value) === (type === 'hasMany')
    const exists = this.#association
      .referencesIn(value)
      .every((other) => owner.schema.findType(other.type)?.records.table.has(other.id))
    if (isShaped && exists) return
    const fault = !isShaped
      ? `it must ${type === 'hasMany' ? '' : 'not '}be an array`
      : type === 'hasMany'
        ? "some of those records don't exist in the database"
        : "that record doesn't exist in the database"
    throw new MirageError(
      `Mirage: You're instantiating a ${owner.name} that has a ${foreignKey} of ${asText(value)}, but ${fault}.`,
      422,
    )
  }
}

function describe(value: unknown): string {
  return typeof value === 'object' && value !== null && !('modelName' in value) ? '[object Object]' : String(value)
}
