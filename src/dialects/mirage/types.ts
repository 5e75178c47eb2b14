import type { Network } from '../../engine/network.ts'
import type { Db, IdentityManagers, Loose } from './db.ts'
import type { AssociationHelper, Trait } from './factory.ts'
import type { RouteOptions } from './handlers.ts'
import type { Inflector } from './inflection.ts'
import type { AssociationDefinition } from './orm/association.ts'
import type { Collection } from './orm/collection.ts'
import type { Request } from './request.ts'
import type { Serializer } from './serializers/serializer.ts'
import type { DeclaredRoute, Pretender } from './traffic.ts'

type Assign<Base, Extra> = Extra & Omit<Base, keyof Extra>

/** The type itself, but not a place to infer it from. */
type Settled<Type> = [Type][Type extends unknown ? 0 : never]

export interface ModelDefinition<Data = object> {
  /** Not for use. As a method it lets an app declare more, as in `const User: ModelDefinition<User> = Model.extend({})`. */
  '~data'?(data: Data): void
  extend<Extra>(members: Extra & ThisType<Loose>): ModelDefinition<Assign<Data, Settled<Extra>>>
}

/** Each attribute is a value, or a function of the sequence number. */
type FactoryMembers<Data> = {
  [Name in keyof Data]: Name extends 'afterCreate'
    ? (created: Loose, server: Server) => void
    : Data[Name] | ((index: number) => Data[Name])
}

type FactoryData<Members> = {
  [
    Name in keyof Members as Name extends 'afterCreate'
      ? never
      : Members[Name] extends Trait | AssociationHelper
        ? never
        : Name
  ]: Members[Name] extends (index: number) => infer Value ? Value : Members[Name]
}

export interface FactoryDefinition<Data = object> {
  /** Not for use. */
  '~data'?(data: Data): void
  extend<Extra>(members: FactoryMembers<Extra> & ThisType<Loose>): FactoryDefinition<Assign<Data, FactoryData<Extra>>>
}

export type AnyModels = Record<string, { readonly '~data'?: unknown }>
export type AnyFactories = AnyModels

type DataOf<Definitions, Name> = Name extends keyof Definitions
  ? Definitions[Name] extends { '~data'?(data: infer Data): void }
    ? Data
    : unknown
  : unknown

/** The attributes and relations of each model, as its definition and its factory state them. */
export type Registry<Models, Factories> = {
  [Name in keyof Models | keyof Factories]: DataOf<Models, Name> & DataOf<Factories, Name>
}

export type AnyRegistry = Record<string, Loose>

type Resolved<Known, Member> =
  Member extends AssociationDefinition<infer Kind, infer Target>
    ? Kind extends 'hasMany'
      ? Collection<Target extends keyof Known ? Instantiate<Known, Target> : Loose>
      : (Target extends keyof Known ? Instantiate<Known, Target> : Loose) | null
    : Member

export type Instantiate<Known, Name extends keyof Known> = ModelInstance<{
  [Member in keyof Known[Name]]: Resolved<Known, Known[Name][Member]>
}>

type Input<Data> = {
  [Name in keyof Data]?: Data[Name] extends Collection<infer Item> ? Data[Name] | Item[] : Data[Name]
}

export type ModelInstance<Data = object> = Data & {
  id?: string
  attrs: Data
  modelName: string
  isNew(): boolean
  isSaved(): boolean
  save(): ModelInstance<Data>
  update<Name extends keyof Data>(name: Name, value: Input<Data>[Name]): ModelInstance<Data>
  update(changes: Input<Data>): ModelInstance<Data>
  destroy(): void
  reload(): ModelInstance<Data>
  toJSON(): Data
}

/** Any others may be given too. An index signature of `any` is the one that an interface satisfies. */
type Attributes<Known, Name extends keyof Known> = Input<Instantiate<Known, Name>> & Record<string, Loose>

/** A new model has the attributes that it was given, even those that are optional. */
type Created<Instance, Given> = Instance & { [Name in keyof Instance & keyof Given]: NonNullable<Instance[Name]> }

type Selector<Known, Name extends keyof Known> =
  Attributes<Known, Name> | ((record: Instantiate<Known, Name>) => unknown)

interface SchemaMethods<Known> {
  readonly db: Db
  new: <Name extends keyof Known>(type: Name, attributes?: Attributes<Known, Name>) => Instantiate<Known, Name>
  create<Name extends keyof Known, Given extends Attributes<Known, Name> = Record<never, never>>(
    type: Name,
    attributes?: Given,
  ): Created<Instantiate<Known, Name>, Given>
  find<Name extends keyof Known>(type: Name, id: string | number): Instantiate<Known, Name> | null
  find<Name extends keyof Known>(type: Name, ids: readonly (string | number)[]): Collection<Instantiate<Known, Name>>
  findBy<Name extends keyof Known>(type: Name, query: Selector<Known, Name>): Instantiate<Known, Name> | null
  findOrCreateBy<Name extends keyof Known>(type: Name, attributes: Attributes<Known, Name>): Instantiate<Known, Name>
  where<Name extends keyof Known>(type: Name, query: Selector<Known, Name>): Collection<Instantiate<Known, Name>>
  all<Name extends keyof Known>(type: Name): Collection<Instantiate<Known, Name>>
  none<Name extends keyof Known>(type: Name): Collection<Instantiate<Known, Name>>
  first<Name extends keyof Known>(type: Name): Instantiate<Known, Name> | null
}

/** Plurals such as `schema.people` cannot be worked out by a type, and are untyped. */
export interface Schema<Known = AnyRegistry> extends SchemaMethods<Known> {
  [plural: string]: Loose
}

export interface RouteHandlerContext {
  serialize(value: unknown, serializerName?: string): Loose
  normalizedRequestAttrs(modelName?: string): Loose
}

/** What a route handler may return. */
export type AnyResponse = unknown

export type RouteHandler<Known = AnyRegistry, Result = AnyResponse> = (
  this: RouteHandlerContext,
  schema: Schema<Known>,
  request: Request,
) => Result
export type Middleware<Known = AnyRegistry, Result = AnyResponse> = (
  schema: Schema<Known>,
  request: Request,
  next: (request?: Request) => Result,
) => Result

interface DeclareRoute<Known> {
  <Result = AnyResponse>(
    path: string,
    handler?: RouteHandler<Known, Result>,
    options?: RouteOptions | number,
  ): DeclaredRoute
  (path: string, ...modelOrBodyOrStatusOrOptions: (string | number | object)[]): DeclaredRoute
}

type Action = 'index' | 'show' | 'create' | 'update' | 'delete'

export interface ResourceOptions {
  readonly only?: readonly Action[]
  readonly except?: readonly Action[]
  readonly path?: string
}

type Recipe<Known, Name extends keyof Known> = (string | Attributes<Known, Name>)[]

export interface Server<Known = AnyRegistry> extends Record<
  'get' | 'post' | 'put' | 'patch' | 'delete' | 'del' | 'head' | 'options',
  DeclareRoute<Known>
> {
  readonly environment: string
  readonly db: Db
  readonly schema: Schema<Known>
  readonly inflector: Inflector
  readonly pretender: Pretender
  readonly serializerOrRegistry: { serialize(value: unknown, request?: unknown): Loose }
  /** The journal of this server, and a way to override its routes with handlers of any dialect. */
  readonly network: Network
  /** It applies to the routes that are declared after it, as `urlPrefix` and `middleware` do. */
  namespace: string
  urlPrefix: string
  middleware: Middleware<Known, Loose>[]
  /** Milliseconds to wait before each answer: 400, or 0 in the `test` environment. */
  timing: number
  logging: boolean
  create<Name extends keyof Known, Given extends Attributes<Known, Name>>(
    type: Name,
    overrides: Given,
  ): Created<Instantiate<Known, Name>, Given>
  create<Name extends keyof Known>(type: Name, ...traitsAndOverrides: Recipe<Known, Name>): Instantiate<Known, Name>
  createList<Name extends keyof Known>(
    type: Name,
    count: number,
    ...traitsAndOverrides: Recipe<Known, Name>
  ): Instantiate<Known, Name>[]
  build<Name extends keyof Known>(type: Name, ...traitsAndOverrides: Recipe<Known, Name>): Known[Name]
  buildList<Name extends keyof Known>(
    type: Name,
    count: number,
    ...traitsAndOverrides: Recipe<Known, Name>
  ): Known[Name][]
  /** Adds to the configuration. `environment`, `inflector`, `identityManagers` and `trackRequests` stay as they were. */
  config(config: ServerConfig<AnyModels, AnyFactories, Known>): void
  loadConfig(routes: (this: Server<Known>) => void): void
  loadFactories(factories: AnyFactories): void
  factoryFor(type: string): Loose
  isTest(): boolean
  shouldLog(): boolean
  loadFixtures(...names: string[]): void
  resource(name: string, options?: ResourceOptions): void
  passthrough(...pathsOrTestsOrVerbs: (string | ((request: Request) => unknown) | readonly string[])[]): void
  shutdown(): void
}

export interface ServerConfig<Models = AnyModels, Factories = AnyFactories, Known = Registry<Models, Factories>> {
  /** `test` skips the seeds, the delay and the log. */
  readonly environment?: string
  readonly models?: Models
  readonly factories?: Factories
  readonly fixtures?: object
  readonly serializers?: Readonly<Record<string, typeof Serializer>>
  readonly identityManagers?: IdentityManagers
  readonly inflector?: Partial<Inflector>
  readonly namespace?: string
  readonly urlPrefix?: string
  readonly timing?: number
  readonly logging?: boolean
  readonly trackRequests?: boolean
  /** Lets out webpack's hot updates, unless false. */
  readonly useDefaultPassthroughs?: boolean
  readonly seeds?: (server: Server<NoInfer<Known>>) => void
  readonly scenarios?: { readonly default?: (server: Server<NoInfer<Known>>) => void }
  readonly routes?: (this: Server<NoInfer<Known>>) => void
  readonly baseConfig?: (this: Server<NoInfer<Known>>) => void
  readonly testConfig?: (this: Server<NoInfer<Known>>) => void
}
