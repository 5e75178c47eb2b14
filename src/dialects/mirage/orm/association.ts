import type { IndexSpec } from '../../../data/lookup.ts'
import { type Fields, getOwn, toList } from '../../../data/values.ts'
import { asText } from '../db-table.ts'
import { MirageError } from '../errors.ts'
import { camelize, dasherize } from '../inflection.ts'
import type { ModelType } from './model-type.ts'

export interface RelationshipOptions {
  /** The name of the relation on the other side, or `null` for none. */
  readonly inverse?: string | null
  readonly polymorphic?: boolean
}

export type AssociationKind = 'belongsTo' | 'hasMany'

/** What `belongsTo` and `hasMany` give: a relation that does not know its model yet. */
export class AssociationDefinition<Kind extends AssociationKind = AssociationKind, Target extends string = string> {
  readonly kind: Kind
  readonly target: Target | undefined
  readonly options: RelationshipOptions

  constructor(kind: Kind, first?: Target | RelationshipOptions, second?: RelationshipOptions) {
    this.kind = kind
    this.target = typeof first === 'string' ? first : undefined
    this.options = (typeof first === 'object' ? first : second) ?? {}
  }
}

export type BelongsTo<Target extends string> = AssociationDefinition<'belongsTo', Target>
export type HasMany<Target extends string> = AssociationDefinition<'hasMany', Target>

export function belongsTo<Target extends string>(
  target?: Target | RelationshipOptions,
  options?: RelationshipOptions,
): BelongsTo<Target> {
  return new AssociationDefinition('belongsTo', target, options)
}

export function hasMany<Target extends string>(
  target?: Target | RelationshipOptions,
  options?: RelationshipOptions,
): HasMany<Target> {
  return new AssociationDefinition('hasMany', target, options)
}

/** One record of one model. `type` is the model's name with dashes. */
export interface Reference {
  readonly type: string
  readonly id: string
}

/** A relation of one model. Both sides of a pair keep foreign keys, and `link` keeps them in step. */
export class Association {
  readonly name: string
  readonly type: AssociationKind
  /** Of the related model. */
  readonly modelName: string
  readonly isPolymorphic: boolean
  readonly foreignKey: string
  readonly owner: ModelType
  readonly #inverseName: string | null | undefined
  readonly #index: IndexSpec<Fields>

  constructor(owner: ModelType, name: string, { kind, target, options }: AssociationDefinition) {
    const singular = kind === 'hasMany' ? owner.schema.inflector.singularize(name) : name
    this.name = name
    this.type = kind
    this.modelName = dasherize(target ?? singular)
    this.isPolymorphic = options.polymorphic ?? false
    this.foreignKey = camelize(singular) + (kind === 'hasMany' ? 'Ids' : 'Id')
    this.owner = owner
    this.#inverseName = options.inverse
    this.#index = { name: `link ${name}`, termsOf: (row) => this.referencesIn(getOwn(row, this.foreignKey)).map(spell) }
  }

  getForeignKey(): string {
    return this.foreignKey
  }

  /** Reads the value of a foreign key. */
  referencesIn(value: unknown): Reference[] {
    return toList(value ?? []).map((item) =>
      this.isPolymorphic
        ? { type: dasherize(asText(getOwn(item, 'type'))), id: asText(getOwn(item, 'id')) }
        : { type: this.modelName, id: asText(item) },
    )
  }

  /** Writes the value of a foreign key. */
  valueFor(references: readonly { type: string; id: unknown }[]): unknown {
    const values = references.map(({ type, id }) => (this.isPolymorphic ? { type, id } : id))
    return this.type === 'hasMany' ? values : values.length > 0 ? values[0] : null
  }

  /** Stores a foreign key of a saved record, and tells the records that it gains or loses. */
  link(id: string, value: unknown): void {
    const self = { type: this.owner.name, id }
    const before = this.#stored(id)
    const after = this.referencesIn(value)
    const [had, has] = [new Set(before.map(spell)), new Set(after.map(spell))]
    this.#store(id, value)
    for (const other of before) if (!has.has(spell(other))) this.inverseOn(other.type)?.drop(other.id, self)
    for (const other of after) if (!had.has(spell(other))) this.inverseOn(other.type)?.add(other.id, self)
  }

  /** Takes a record that is gone out of every foreign key of this relation. */
  forget(gone: Reference): void {
    if (!this.isPolymorphic && gone.type !== this.modelName) return
    for (const { key } of this.owner.records.table.lookUp(this.#index, spell(gone))) this.drop(key as string, gone)
  }

  add(id: string, other: Reference): void {
    const present = this.#stored(id)
    if (present.some((reference) => isSameRecord(reference, other))) return
    if (this.type === 'belongsTo') {
      for (const former of present) this.inverseOn(former.type)?.drop(former.id, { type: this.owner.name, id })
    }
    this.#store(id, this.valueFor(this.type === 'hasMany' ? [...present, other] : [other]))
  }

  drop(id: string, other: Reference): void {
    const present = this.#stored(id)
    const rest = present.filter((reference) => !isSameRecord(reference, other))
    if (rest.length < present.length) this.#store(id, this.valueFor(rest))
  }

  /** The relation by which the model of this name leads back. */
  inverseOn(modelName: string): Association | undefined {
    if (this.#inverseName === null) return undefined
    const others = [...(this.owner.schema.findType(modelName)?.associations.values() ?? [])]
    if (this.#inverseName !== undefined) return others.find(({ name }) => name === this.#inverseName)
    const leadBack = others.filter((other) =>
      other.isPolymorphic ? !this.isPolymorphic : other.modelName === this.owner.name,
    )
    const candidates = [
      leadBack.filter((other) => other.#inverseName === this.name),
      leadBack.filter((other) => other.#inverseName === undefined && !other.isPolymorphic && other !== this),
      leadBack.filter((other) => other.#inverseName === undefined && other === this),
      leadBack.filter((other) => other.#inverseName === undefined),
    ].find((list) => list.length > 0)
    if (!candidates || candidates.length === 1) return candidates?.[0]
    throw new MirageError(
      `Mirage: The ${modelName} model has multiple possible inverse associations for the ${this.owner.name}.${this.name} association: ` +
        `${candidates.map(({ name }) => name).join(', ')}. Name one with \`inverse\`, or set it to null.`,
    )
  }

  #stored(id: string): Reference[] {
    return this.referencesIn(getOwn(this.owner.records.table.get(id), this.foreignKey))
  }

  #store(id: string, value: unknown): void {
    const { table } = this.owner.records
    const row = table.get(id)
    if (row) table.set(id, { ...row, [this.foreignKey]: value })
  }
}

function isSameRecord(left: Reference, right: Reference): boolean {
  return left.id === right.id && left.type === right.type
}

function spell({ type, id }: Reference): string {
  return `${type} ${id}`
}
