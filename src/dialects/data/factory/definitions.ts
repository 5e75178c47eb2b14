import { randomKey } from '../../../data/random-key.ts'

export type PrimaryKeyType = string | number
export type PrimitiveValueType = string | number | boolean | Date
/** What a field's getter may give. */
export type FieldValue = PrimitiveValueType | object

export interface PrimaryKey<Value extends PrimaryKeyType = string> {
  readonly '~kind': 'primary key'
  readonly getPrimaryKeyValue: () => Value
}

export interface NullableProperty<Value> {
  readonly '~kind': 'nullable value'
  readonly getValue: () => Value | null
}

export interface NullableObject<Definition> {
  readonly '~kind': 'nullable object'
  readonly objectDefinition: Definition
  readonly defaultsToNull: boolean
}

export interface RelationDefinition<Kind extends 'ONE_OF' | 'MANY_OF', Target, Nullable extends boolean> {
  readonly '~kind': Kind
  readonly target: Target
  readonly nullable: Nullable
  readonly unique: boolean
}

export type OneOf<Target, Nullable extends boolean = false> = RelationDefinition<'ONE_OF', Target, Nullable>
export type ManyOf<Target, Nullable extends boolean = false> = RelationDefinition<'MANY_OF', Target, Nullable>
export type AnyRelation = RelationDefinition<'ONE_OF' | 'MANY_OF', string, boolean>

export interface NestedModelDefinition {
  [name: string]:
    (() => FieldValue) | NullableProperty<unknown> | NullableObject<unknown> | AnyRelation | NestedModelDefinition
}

export type ModelDefinition = Record<string, PrimaryKey<PrimaryKeyType> | NestedModelDefinition[string]>
export type ModelDictionary = Record<string, ModelDefinition>

export interface RelationAttributes {
  /** No two records may lead to the same one. */
  readonly unique?: boolean
  readonly nullable?: boolean
}

/** Marks the field that identifies a record. Without a getter, a record gets a random key. */
export function primaryKey(): PrimaryKey
export function primaryKey<Value extends PrimaryKeyType>(getter: () => Value): PrimaryKey<Value>
export function primaryKey(getter: () => PrimaryKeyType = randomKey): PrimaryKey<PrimaryKeyType> {
  return { '~kind': 'primary key', getPrimaryKeyValue: getter }
}

export function oneOf<Target extends string>(target: Target, attributes: RelationAttributes = {}): OneOf<Target> {
  return {
    '~kind': 'ONE_OF',
    target,
    unique: attributes.unique ?? false,
    nullable: (attributes.nullable ?? false) as false,
  }
}

export function manyOf<Target extends string>(target: Target, attributes: RelationAttributes = {}): ManyOf<Target> {
  return { ...oneOf(target, attributes), '~kind': 'MANY_OF' }
}

/** Lets a field, a nested object or a relation be `null`. */
export function nullable<Value extends FieldValue>(
  getter: () => Value | null,
  options?: { defaultsToNull?: boolean },
): NullableProperty<Value>
export function nullable<Kind extends 'ONE_OF' | 'MANY_OF', Target>(
  relation: RelationDefinition<Kind, Target, false>,
  options?: { defaultsToNull?: boolean },
): RelationDefinition<Kind, Target, true>
export function nullable<Definition extends NestedModelDefinition>(
  definition: Definition,
  options?: { defaultsToNull?: boolean },
): NullableObject<Definition>
export function nullable(value: object, { defaultsToNull = false }: { defaultsToNull?: boolean } = {}): object {
  if (typeof value === 'function') return { '~kind': 'nullable value', getValue: value }
  if ('~kind' in value) return { ...value, nullable: true }
  return { '~kind': 'nullable object', objectDefinition: value, defaultsToNull }
}

/** A getter that always gives this value. */
export function identity<Value>(value: Value): () => Value {
  return () => value
}
