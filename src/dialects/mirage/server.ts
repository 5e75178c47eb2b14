import { exposeTables } from '../../data/database.ts'
import type { Fields } from '../../data/values.ts'
import { captureSite } from '../../engine/declaration-site.ts'
import { joinHub, type Source } from '../../engine/hub.ts'
import type { Network } from '../../engine/network.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import type { Undo } from '../../engine/patch.ts'
import { Builder, repeat } from './builder.ts'
import { Database, type Db } from './db.ts'
import { MirageError } from './errors.ts'
import { type MiddlewareFunction, readRouteArguments, type Verb } from './handlers.ts'
import { camelize, dasherize, defaultInflector, type Inflector } from './inflection.ts'
import { Schema } from './orm/schema.ts'
import type { Request } from './request.ts'
import { Router } from './router.ts'
import { SerializerRegistry } from './serializers/registry.ts'
import { type Pretender, Traffic } from './traffic.ts'
import type { ResourceOptions, ServerConfig } from './types.ts'

const VERBS: readonly Verb[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS']
const ACTIONS = {
  index: ['GET '],
  show: ['GET /:id'],
  create: ['POST '],
  update: ['PUT /:id', 'PATCH /:id'],
  delete: ['DELETE /:id'],
} as const

type Declare = (path: string, ...parameters: unknown[]) => void

/** A Mirage server. It intercepts from its creation until `shutdown`. */
export class MirageServer {
  readonly environment: string
  readonly db: Db
  readonly schema: Schema
  readonly inflector: Inflector
  readonly pretender: Pretender
  readonly network: Network
  readonly serializerOrRegistry: SerializerRegistry
  namespace: string
  urlPrefix: string
  timing: number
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
  readonly #fixtures: Readonly<Record<string, readonly object[]>>
  readonly #builder: Builder
  readonly #traffic: Traffic
  readonly #router: Router
  #leave: Undo | undefined

  constructor(sources: readonly Source[], config: ServerConfig = {}) {
    const { environment = 'development', factories = {}, seeds = config.scenarios?.default } = config
    const isTest = environment === 'test'
    this.environment = environment
    this.namespace = config.namespace ?? ''
    this.urlPrefix = config.urlPrefix ?? ''
    this.timing = config.timing ?? 400
    this.logging = config.logging ?? !isTest
    this.inflector = { ...defaultInflector, ...config.inflector }
    this.#fixtures = config.fixtures ?? {}

    const database = new Database(config.identityManagers ?? {}, this.inflector)
    this.db = database.facade
    this.schema = new Schema(database, this.inflector, config.models ?? {})
    this.#builder = new Builder(this, this.schema, database, factories)
    const serializers = new SerializerRegistry(this.schema, config.serializers ?? {})
    this.serializerOrRegistry = serializers
    this.#traffic = new Traffic(serializers, config.trackRequests ?? false, () => this.logging)
    this.#router = new Router(this.#traffic.missed)
    this.pretender = this.#traffic.pretender
    this.network = this.#router.network
    exposeTables(this, database.tables)

    if (config.useDefaultPassthroughs ?? true) this.passthrough(({ url }: Request) => /\.hot-update\.json$/.test(url))
    for (const configure of [config.routes, config.baseConfig, isTest ? config.testConfig : undefined])
      configure?.call(this as never)
    if (isTest) this.timing = 0
    if (!isTest && seeds) seeds(this as never)
    else if (!isTest || Object.keys(factories).length === 0) this.loadFixtures()
    this.#leave = joinHub(this.#router, sources)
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

  #declarer(verb: Verb): Declare {
    const declare: Declare = (path, ...parameters) => this.#declare(verb, path, parameters, captureSite(declare))
    return declare
  }

  #declare(verb: Verb, path: string, parameters: readonly unknown[], declaredAt: () => string | undefined): void {
    const { handler, code, options } = readRouteArguments(verb, path, parameters)
    const route = {
      verb,
      path,
      handler,
      code,
      middleware: this.middleware,
      timing: () => options.timing ?? this.timing,
    }
    this.#router.add({
      method: verb,
      path: this.#fullPath(path),
      declaredAt,
      respond: (head, request) => this.#traffic.answer(route, head, request),
    })
  }

  #fullPath(path: string): string {
    const isWhole = (text: string): boolean => /^https?:\/\//i.test(text)
    if (isWhole(path)) return path
    const parts = [isWhole(this.namespace) ? '' : this.urlPrefix, this.namespace, path].map((part) =>
      part.trim().replace(/^\/+|\/+$/g, ''),
    )
    const joined = parts.filter(Boolean).join('/')
    return isWhole(joined) ? joined : `/${joined}`
  }
}
