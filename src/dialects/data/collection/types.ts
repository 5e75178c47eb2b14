/** The part of https://standardschema.dev that a collection uses. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation<Output> | Promise<Validation<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

export type Validation<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

export interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type InputOf<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['input']
export type OutputOf<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['output']

/** The hidden field by which a record is known to its collection. */
export const RECORD_KEY: unique symbol = Symbol.for('mockloom.recordKey')

export type RecordType<Fields = Record<string, unknown>> = Fields & { readonly [RECORD_KEY]: string }

type Leaf = string | number | boolean | bigint | Date

export type OrderByCriteria<Value> =
  NonNullable<Value> extends Leaf
    ? 'asc' | 'desc'
    : NonNullable<Value> extends readonly (infer Item)[]
      ? OrderByCriteria<Item>
      : { [Name in keyof NonNullable<Value>]?: OrderByCriteria<NonNullable<Value>[Name]> }

export interface StrictOptions<Strict extends boolean = boolean> {
  /** Throws when nothing matches. */
  readonly strict?: Strict
}

export interface ListOptions<Fields> extends StrictOptions {
  readonly orderBy?: OrderByCriteria<Fields> | OrderByCriteria<Fields>[]
  /** The record to start from. It is included. */
  readonly cursor?: RecordType<Fields>
  /** A negative number counts backwards. */
  readonly take?: number
  readonly skip?: number
}

export interface UpdateOptions<Fields> {
  /** Changes a draft of the record, and of the records that it leads to. */
  readonly data: (draft: Fields) => Promise<void> | void
}

export type Found<Strict extends boolean, Result> = Strict extends true ? Result : Result | undefined
