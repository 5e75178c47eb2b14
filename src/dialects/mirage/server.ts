import { exposeTables } from '../../data/database.ts'
import type { Fields } from '../../data/values.ts'
import { captureSite } from '../../engine/rules/declaration-site.ts'
import { joinHub, type Source } from '../../engine/hub.ts'
import { andThen } from '../../engine/runtime/maybe-async.ts'
import type { Network } from '../../engine/network.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { Builder, repeat } from './builder.ts'
import { Database, type Db } from './db.ts'
import { MirageError } from './errors.ts'
import { type HandlerFunction, type MiddlewareFunction, readRouteArguments, type Verb } from './handlers.ts'
import { camelize, dasherize, defaultInflector, type Inflector } from './inflection.ts'
import { Schema } from './orm/schema.ts'
import type { Request } from './request.ts'
import { Response } from './response.ts'
import { Router } from './router.ts'
import { SerializerRegistry } from './serializers/registry.ts'
import {
  type DeclaredRoute,
  type DeclarePretenderRoute,
  type Pretender,
  type PretenderMethods,
  type Route,
  Traffic,
} from './traffic.ts'
import type { ResourceOptions, ServerConfig } from './types.ts'

const VERBS: readonly Verb[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS']
const ACTIONS = {
  index: ['GET '],
  show: ['GET /:id'],
  create: ['POST '],
  update: ['PUT /:id', 'PATCH /:id'],
  delete: ['DELETE /:id'],
} as const

type Declare = (path: string, ...parameters: unknown[]) => DeclaredRoute

/** A Mirage server. It intercepts from its creation until `shutdown`. */
export class MirageServer {
  readonly environment: string
  readonly db: Db
  readonly schema: Schema
  readonly inflector: Inflector
  readonly pretender: Pretender
  readonly network: Network
  readonly serializerOrRegistry: SerializerRegistry
  namespace: string = ''
  urlPrefix: string = ''
  timing: number = 400
  logging: boolean
  middleware: MiddlewareFunction[] = []
  readonly get: Declare = this.#declarer('GET')
  readonly post: Declare = this.#declarer('POST')
  readonly put: Declare = this.#declarer('PUT')
  readonly patch: Declare = this.#declarer('PATCH')
  readonly delete: Declare = this.#declarer('DELETE')
  readonly del: Declare = this.delete
  readonly head: Declare = this.#declarer('HEAD')
  readonly options: Declare = this.#declarer('OPTIONS')
  #fixtures: object = {}
  readonly #builder: Builder
  readonly #traffic: Traffic
  readonly #router: Router
  #leave: Undo | undefined

  constructor(sources: readonly Source[], config: ServerConfig = {}) {
    const { environment = 'development' } = config
    this.environment = environment
    this.logging = !this.isTest()
    this.inflector = { ...defaultInflector, ...config.inflector }

    const database = new Database(config.identityManagers ?? {}, this.inflector)
    this.db = database.facade
    this.schema = new Schema(database, this.inflector)
    this.#builder = new Builder(this, this.schema, database)
    this.serializerOrRegistry = new SerializerRegistry(this.schema)
    this.#traffic = new Traffic(this.serializerOrRegistry, config.trackRequests ?? false, () => this.logging)
    this.#router = new Router(this.#traffic.missed)
    this.pretender = Object.assign(this.#traffic.watchers, this.#pretenderMethods())
    this.network = this.#router.network
    exposeTables(this, database.tables)

    if (config.useDefaultPassthroughs ?? true) this.passthrough(({ url }: Request) => /\.hot-update\.json$/.test(url))
    this.config(config)
    this.#leave = joinHub(this.#router, sources)
  }

  /** Adds models, factories, serializers, routes and data to those that the server has. */
  config(config: ServerConfig = {}): void {
    const { factories = {}, fixtures = {}, seeds = config.scenarios?.default } = config
    const isTest = this.isTest()
    this.namespace = config.namespace ?? this.namespace
    this.urlPrefix = config.urlPrefix ?? this.urlPrefix
    this.timing = config.timing ?? this.timing
    this.logging = config.logging ?? this.logging
    this.#fixtures = { ...this.#fixtures, ...fixtures }
    this.schema.registerModels(config.models)
    this.loadFactories(factories)
    this.serializerOrRegistry.registerSerializers(config.serializers)
    for (const routes of [config.routes, config.baseConfig, isTest ? config.testConfig : undefined])
      this.loadConfig(routes)
    if (!isTest && seeds) seeds(this as never)
    else if (!isTest || Object.keys(factories).length === 0) this.db.loadData(fixtures)
  }

  loadConfig(routes: ServerConfig['routes']): void {
    routes?.call(this as never)
    if (this.isTest()) this.timing = 0
  }

  loadFactories(factories: Readonly<Record<string, unknown>> = {}): void {
    this.#builder.add(factories)
  }

  factoryFor(type: string): unknown {
    return this.#builder.factoryFor(type)
  }

  isTest(): boolean {
    return this.environment === 'test'
  }

  shouldLog(): boolean {
    return this.logging
  }

  create(type: string, ...options: unknown[]): unknown {
    return this.#builder.create(type, options)
  }

  createList(type: string, count: number, ...options: unknown[]): unknown[] {
    return repeat(count, () => this.create(type, ...options))
  }

  build(type: string, ...options: unknown[]): Fields {
    return this.#builder.build(type, options)
  }

  buildList(type: string, count: number, ...options: unknown[]): Fields[] {
    return repeat(count, () => this.build(type, ...options))
  }

  loadFixtures(...names: string[]): void {
    const available = Object.entries(this.#fixtures)
    const missing = names.filter((name) => !available.some(([other]) => camelize(other) === camelize(name)))
    if (missing.length > 0) throw new MirageError(`Fixtures not found: ${missing.join(', ')}`)
    const wanted = available.filter(([name]) => names.length === 0 || names.map(camelize).includes(camelize(name)))
    this.db.loadData(Object.fromEntries(wanted))
  }

  resource(name: string, { only, except, path }: ResourceOptions = {}): void {
    if (only && except) throw new MirageError('Mirage: cannot use both :only and :except options')
    const base = path ?? `/${this.inflector.pluralize(name)}`
    for (const [action, routes] of Object.entries(ACTIONS)) {
      if (only ? !only.includes(action as never) : except?.includes(action as never)) continue
      for (const route of routes) {
        const [verb, suffix] = route.split(' ') as [Verb, string]
        this.#declare(verb, base + suffix, [dasherize(this.inflector.singularize(name))], captureSite(this.resource))
      }
    }
  }

  /** Takes paths, functions of the request, and last a list of verbs. With none, every path of the namespace. */
  passthrough(...parameters: unknown[]): void {
    const declaredAt = captureSite(this.passthrough)
    const verbs = (parameters.find(Array.isArray) as string[] | undefined) ?? VERBS
    const targets = parameters.filter((parameter) => !Array.isArray(parameter))
    const respond = (request: Request): typeof PASSTHROUGH => {
      this.#traffic.passed(request)
      return PASSTHROUGH
    }
    for (const target of targets.length > 0 ? targets : ['/**', '/']) {
      if (typeof target === 'function')
        this.#router.addCheck(target as (request: Request) => unknown, this.#traffic.passed, declaredAt)
      else
        for (const verb of verbs)
          this.#router.add({ method: verb.toUpperCase(), path: this.#fullPath(target as string), declaredAt, respond })
    }
  }

  shutdown(): void {
    this.#leave?.()
    this.#leave = undefined
  }

  /** Pretender's own routes know of no namespace, schema or delay. */
  #pretenderMethods(): PretenderMethods {
    const declarers = VERBS.map((verb) => {
      const declare: DeclarePretenderRoute = (path, answer) => {
        const handler: HandlerFunction = (_schema, request) =>
          andThen(answer(request), ([status, headers, body = '']) => new Response(status, headers, body))
        const route = { verb, path, handler, code: undefined, middleware: [], timing: () => 0 }
        return this.#add(route, path, captureSite(declare))
      }
      return [verb.toLowerCase(), declare]
    })
    return { ...Object.fromEntries(declarers), shutdown: () => this.shutdown() } as PretenderMethods
  }

  #declarer(verb: Verb): Declare {
    const declare: Declare = (path, ...parameters) => this.#declare(verb, path, parameters, captureSite(declare))
    return declare
  }

  #declare(
    verb: Verb,
    path: string,
    parameters: readonly unknown[],
    declaredAt: () => string | undefined,
  ): DeclaredRoute {
    const { handler, code, options } = readRouteArguments(verb, path, parameters)
    const route = {
      verb,
      path,
      handler,
      code,
      middleware: this.middleware,
      timing: () => options.timing ?? this.timing,
    }
    return this.#add(route, this.#fullPath(path), declaredAt)
  }

  #add(route: Route, path: string, declaredAt: () => string | undefined): DeclaredRoute {
    const declared = { numberOfCalls: 0 }
    this.#router.add({
      method: route.verb,
      path,
      declaredAt,
      respond: (head, request) => {
        declared.numberOfCalls++
        return this.#traffic.answer(route, head, request)
      },
    })
    return declared
  }

  #fullPath(path: string): string {
    const isWhole = (text: string): boolean => /^https?:\/\//i.test(text)
    if (isWhole(path)) return path
    const parts = [isWhole(this.namespace) ? '' : this.urlPrefix, this.namespace, path].map((part) =>
      // Often an environment variable, which may be unset.
      (part ?? '').trim().replace(/^\/+|\/+$/g, ''),
    )
    const joined = parts.filter(Boolean).join('/')
    return isWhole(joined) ? joined : `/${joined}`
  }
}
