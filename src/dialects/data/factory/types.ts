import type {
  NullableObject,
  NullableProperty,
  PrimaryKey,
  PrimaryKeyType,
  PrimitiveValueType,
  RelationDefinition,
} from './definitions.ts'

export const PRIMARY_KEY: unique symbol = Symbol.for('mockloom.primaryKey')
export const ENTITY_TYPE: unique symbol = Symbol.for('mockloom.entityType')

/** The fields of the records that `Definition` describes. */
export type Value<Definition, Dictionary> = { [Name in keyof Definition]: ValueOf<Definition[Name], Dictionary> }

type ValueOf<Field, Dictionary> =
  Field extends PrimaryKey<infer Key>
    ? Key
    : Field extends NullableProperty<infer Own>
      ? Own | null
      : Field extends NullableObject<infer Nested>
        ? Partial<Value<Nested, Dictionary>> | null
        : Field extends RelationDefinition<infer Kind, infer Target, infer Nullable>
          ? Related<Kind, Value<Dictionary[Target & keyof Dictionary], Dictionary>, Nullable>
          : Field extends (...parameters: never[]) => unknown
            ? ReturnType<Field>
            : Partial<Value<Field, Dictionary>>

type Related<Kind, Other, Nullable> = Kind extends 'ONE_OF'
  ? Other | (Nullable extends true ? null : undefined)
  : Other[] | (Nullable extends true ? null : never)

export type PublicEntity<Dictionary, Name extends keyof Dictionary> = Value<Dictionary[Name], Dictionary>

export type Entity<Dictionary, Name extends keyof Dictionary> = PublicEntity<Dictionary, Name> & {
  readonly [ENTITY_TYPE]: Name
  readonly [PRIMARY_KEY]: PrimaryKeyType
}

interface EqualityQuery<Operand> {
  equals?: Operand
  notEquals?: Operand
}

interface OrderQuery<Operand> extends EqualityQuery<Operand> {
  gt?: Operand
  gte?: Operand
  lt?: Operand
  lte?: Operand
  in?: readonly Operand[]
  notIn?: readonly Operand[]
}

interface StringQuery extends OrderQuery<string> {
  contains?: string
  notContains?: string
}

interface RangeQuery<Operand> extends OrderQuery<Operand> {
  between?: readonly [Operand, Operand]
  notBetween?: readonly [Operand, Operand]
}

export type Where<Fields> = { [Name in keyof Fields]?: QueryFor<NonNullable<Fields[Name]>> }

type QueryFor<Field> = Field extends string
  ? StringQuery
  : Field extends number
    ? RangeQuery<number>
    : Field extends boolean
      ? EqualityQuery<boolean>
      : Field extends Date
        ? RangeQuery<Date>
        : Field extends readonly (infer Item)[]
          ? QueryFor<Item>
          : Where<Field>

export type OrderBy<Fields> = {
  [Name in keyof Fields]?: NonNullable<Fields[Name]> extends PrimitiveValueType | readonly unknown[]
    ? 'asc' | 'desc'
    : OrderBy<NonNullable<Fields[Name]>>
}

type Paging = { take?: number } & ({ skip?: number; cursor?: never } | { skip?: never; cursor: PrimaryKeyType | null })

/** Each field's next value, or a function that makes it from the present one and the record. */
export type Changes<Definition, Dictionary, Root = Value<Definition, Dictionary>> = {
  [Name in keyof Definition]?: Definition[Name] extends NullableObject<infer Nested>
    ? Changes<Nested, Dictionary, Root> | NextValue<ValueOf<Definition[Name], Dictionary>, Root>
    : Definition[Name] extends RelationDefinition<'ONE_OF', unknown, false>
      ? NextValue<NonNullable<ValueOf<Definition[Name], Dictionary>>, Root> | undefined
      : Definition[Name] extends { '~kind': string } | ((...parameters: never[]) => unknown)
        ? NextValue<ValueOf<Definition[Name], Dictionary>, Root>
        : Changes<Definition[Name], Dictionary, Root>
}

type NextValue<Field, Root> = Field | ((previous: Field, entity: Root) => Field)

interface Selector<Fields, Strict> {
  where: Where<Fields>
  /** Throws when nothing matches. */
  strict?: Strict
}

type Found<Strict, Result> = [Strict] extends [true] ? Result : Result | null

/** The types of what `toHandlers` and `toGraphQLSchema` give, which come from outside this dialect. */
export interface Products {
  readonly rest: unknown
  readonly graphql: unknown
  readonly schema: unknown
}

export interface Model<
  Dictionary,
  Name extends keyof Dictionary,
  Made extends Products,
  Fields = PublicEntity<Dictionary, Name>,
  Record = Entity<Dictionary, Name>,
> {
  create(initialValues?: Partial<Fields>): Record
  count(query?: Partial<Selector<Fields, boolean>>): number
  getAll(): Record[]
  findFirst<Strict extends boolean = false>(query: Selector<Fields, Strict>): Found<Strict, Record>
  findMany(
    query?: Partial<Selector<Fields, boolean>> & Paging & { orderBy?: OrderBy<Fields> | OrderBy<Fields>[] },
  ): Record[]
  update<Strict extends boolean = false>(
    query: Selector<Fields, Strict> & { data: Changes<Dictionary[Name], Dictionary> },
  ): Found<Strict, Record>
  updateMany<Strict extends boolean = false>(
    query: Selector<Fields, Strict> & { data: Changes<Dictionary[Name], Dictionary> },
  ): Found<Strict, Record[]>
  delete<Strict extends boolean = false>(query: Selector<Fields, Strict>): Found<Strict, Record>
  deleteMany<Strict extends boolean = false>(query: Selector<Fields, Strict>): Found<Strict, Record[]>
  toHandlers(type: 'rest', baseUrl?: string): Made['rest'][]
  toHandlers(type: 'graphql', baseUrl?: string): Made['graphql'][]
  /** In a browser, pass the `graphql` module; Node finds it by itself. */
  toGraphQLSchema(graphql?: object): Made['schema']
}
