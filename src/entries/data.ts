import type { ModelDictionary } from '../dialects/data/factory/definitions.ts'
import { createDatabase } from '../dialects/data/factory/factory.ts'
import type { Model } from '../dialects/data/factory/types.ts'
import type { GraphQLHandler } from '../dialects/msw/graphql/graphql-handler.ts'
import type { HttpHandler } from '../dialects/msw/http-handler.ts'
import { dataPlatform } from './wiring/data-platform.ts'

export {
  Collection,
  type CollectionOptions,
  DeclaredRelation as Relation,
  defineExtension,
  type Extension,
  type HookEventListener,
  type HookEventMap,
} from '../dialects/data/collection/collection.ts'
export { type Condition, type PredicateFunction, Query } from '../dialects/data/collection/query.ts'
export {
  type RelationDeclarationOptions,
  RelationError,
  RelationErrorCodes,
  type RelationErrorDetails,
} from '../dialects/data/collection/relation.ts'
export type { RecordType } from '../dialects/data/collection/types.ts'
export { OperationError } from '../dialects/data/errors.ts'
export {
  identity,
  manyOf,
  type ManyOf,
  type ModelDefinition,
  type ModelDictionary,
  nullable,
  type NullableObject,
  type NullableProperty,
  oneOf,
  type OneOf,
  primaryKey,
  type PrimaryKey,
} from '../dialects/data/factory/definitions.ts'
export { drop } from '../dialects/data/factory/factory.ts'
export { type Entity, ENTITY_TYPE, PRIMARY_KEY, type PublicEntity, type Value } from '../dialects/data/factory/types.ts'
export { persist, type Persistence, type PersistOptions, type PersistStorage } from '../dialects/data/persist.ts'
export { restore, snapshot, type Snapshot } from '../dialects/data/snapshot.ts'

export type ModelAPI<Dictionary, Name extends keyof Dictionary> = Model<
  Dictionary,
  Name,
  // The schema is a GraphQLSchema, but naming it would make every user install `graphql`.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  { rest: HttpHandler; graphql: GraphQLHandler; schema: any }
>

export type FactoryAPI<Dictionary> = { [Name in keyof Dictionary]: ModelAPI<Dictionary, Name> }

/** An in-memory database with these models. */
export function factory<Dictionary extends ModelDictionary>(dictionary: Dictionary): FactoryAPI<Dictionary> {
  return createDatabase(dataPlatform, dictionary) as FactoryAPI<Dictionary>
}
