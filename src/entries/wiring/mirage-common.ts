export { Factory, Model } from '../../dialects/mirage/api.ts'
export type { Db, DbCollection } from '../../dialects/mirage/db.ts'
export { association, trait } from '../../dialects/mirage/factory.ts'
export type { RouteOptions as HandlerOptions } from '../../dialects/mirage/handlers.ts'
export { IdentityManager } from '../../dialects/mirage/identity-manager.ts'
export {
  belongsTo,
  type BelongsTo,
  hasMany,
  type HasMany,
  type RelationshipOptions,
} from '../../dialects/mirage/orm/association.ts'
export { Collection } from '../../dialects/mirage/orm/collection.ts'
export type { Request } from '../../dialects/mirage/request.ts'
export { Response } from '../../dialects/mirage/response.ts'
export { ActiveModelSerializer, RestSerializer } from '../../dialects/mirage/serializers/active-model.ts'
export { JSONAPISerializer } from '../../dialects/mirage/serializers/json-api.ts'
export { Serializer } from '../../dialects/mirage/serializers/serializer.ts'
export type {
  AnyFactories,
  AnyModels,
  AnyRegistry,
  AnyResponse,
  FactoryDefinition,
  Instantiate,
  Middleware,
  ModelDefinition,
  ModelInstance,
  Registry,
  ResourceOptions,
  RouteHandler,
  Schema,
  ServerConfig,
} from '../../dialects/mirage/types.ts'
