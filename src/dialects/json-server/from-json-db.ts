import { exposeTables } from '../../data/database.ts'
import { captureSite } from '../../engine/rules/declaration-site.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { checkOptions } from '../../engine/options.ts'
import type { Outcome } from '../../engine/outcome.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { createHandler, type Handler, type Rule, type RuleContext } from '../../engine/rules/rule.ts'
import { LONGEST_DELAY } from '../../engine/runtime/real-time.ts'
import { pathPattern } from '../../engine/url/path-pattern.ts'
import { preview } from '../../match/preview.ts'
import { JsonDatabase } from './database.ts'
import type { Answer } from './listing.ts'
import { readFields, readQuery, toOutcome } from './messages.ts'
import { Refusal } from './refusal.ts'
import { compileRewrite, type Rewrite } from './rewrites.ts'
import { type Route, routesOf } from './routes.ts'

export interface JsonDbOptions {
  /** Where the routes start, such as `https://api.test/v1` or `/api`. */
  readonly baseUrl?: string
  /** The field that identifies a record. `id` unless stated. */
  readonly id?: string
  /** What turns `post` into the foreign key `postId`. `Id` unless stated. */
  readonly foreignKeySuffix?: string
  /** Paths to rewrite, as in JSON Server's routes.json: `{ '/api/*': '/$1' }`. */
  readonly routes?: Readonly<Record<string, string>>
  /** Answers every write with 403. */
  readonly readOnly?: boolean
  /** Milliseconds to wait before each answer. */
  readonly delay?: number
  /** Gets the whole database after each write, before the client hears of it. If it fails, the write is undone. */
  readonly onChange?: (data: Record<string, unknown>) => void | Promise<void>
}

type RuleDefinition = Omit<Rule, 'handler'>

const OPTIONS = ['baseUrl', 'id', 'foreignKeySuffix', 'routes', 'readOnly', 'delay', 'onChange']

/** JSON Server's routes over a copy of `db`, as handlers. */
export function fromJsonDb(db: object, options: JsonDbOptions = {}): Handler[] {
  checkOptions('fromJsonDb', options, OPTIONS, "db, { baseUrl: '/api' }")
  const { id = 'id', foreignKeySuffix = 'Id', routes = {}, delay = 0 } = options
  if (!(delay >= 0 && delay <= LONGEST_DELAY)) {
    throw new RangeError(`[mockloom] fromJsonDb's delay is ${preview(delay)}. Give 0 to ${LONGEST_DELAY} ms.`)
  }
  const database = new JsonDatabase(db, { id, foreignKeySuffix })
  const api = new JsonApi(database, options)
  const rewrites = Object.entries(routes).map(([from, to]) => compileRewrite(from, to))
  const declaredAt = captureSite(fromJsonDb)
  const rules = [
    ...rewrites.map((_, place) => api.rewriteRule(rewrites.slice(place))),
    ...routesOf(database).map((route) => api.routeRule(route)),
  ]
  return exposeTables(
    rules.map((rule) => createHandler({ ...rule, declaredAt })),
    new Map([...database.resources].map(([name, { table }]) => [name, table])),
  )
}

class JsonApi {
  readonly #database: JsonDatabase
  readonly #options: JsonDbOptions
  readonly #base: string
  /** These are never rewritten again, so no set of routes can loop. */
  readonly #rewritten = new WeakSet<IncomingRequest>()
  /** Settles when the write that is being saved is final or undone. */
  #saving: Promise<unknown> | undefined

  constructor(database: JsonDatabase, options: JsonDbOptions) {
    this.#database = database
    this.#options = options
    this.#base = (options.baseUrl ?? '').replace(/\/+$/, '')
  }

  routeRule(route: Route): RuleDefinition {
    const path = this.#base + route.path
    return {
      label: `${route.method} ${path}`,
      method: route.method === 'GET' ? /^(GET|HEAD)$/ : route.method,
      url: pathPattern(path),
      respond: (context) => this.#respond(route, context),
    }
  }

  /** The rule for the first of `rewrites`. The later ones then see its result, each once. */
  rewriteRule(rewrites: readonly Rewrite[]): RuleDefinition {
    const [first] = rewrites as [Rewrite]
    const baseSegments = this.#base.replace(/^(?:[^/]*\/\/)?[^/]*/, '').split('/').length
    const split = ({ path, search }: IncomingRequest): [prefix: string, address: string] => {
      const prefix = path.split('/', baseSegments).join('/')
      return [prefix, path.slice(prefix.length) + search]
    }
    const test = (request: IncomingRequest): boolean =>
      !this.#rewritten.has(request) && first.apply(split(request)[1]) !== undefined
    return {
      label: `${this.#base}${first.from} → ${first.to}`,
      url: pathPattern(`${this.#base}/*`),
      conditions: [
        {
          test,
          explain: (request) =>
            test(request) ? [] : [{ part: 'path', expected: first.from, received: split(request)[1], distance: 2 }],
        },
      ],
      respond: (context) => {
        const { request } = context
        const [prefix, address] = split(request)
        const target = rewrites.reduce((current, rewrite) => rewrite.apply(current) ?? current, address)
        const { description, headers, body } = request
        const rewritten = new IncomingRequest({ ...description, url: request.origin + prefix + target, headers, body })
        this.#rewritten.add(rewritten)
        return context.resolve(rewritten)
      },
    }
  }

  #respond(route: Route, { request, params }: RuleContext): MaybePromise<Outcome> {
    const writes = route.method !== 'GET'
    const run = (): Answer => {
      try {
        if (writes && this.#options.readOnly) throw new Refusal(403, 'This database is read-only.')
        const body = writes && route.method !== 'DELETE' ? readFields(request) : {}
        return route.run({ url: request.url, query: readQuery(request), params, body })
      } catch (error) {
        if (error instanceof Refusal) return { status: error.status, body: { message: error.message } }
        throw error
      }
    }
    const ready = andThen<unknown, unknown>(writes ? request.body?.load() : undefined, () => this.#pause(request))
    const answer = andThen(ready, () => this.#whenSaved(writes ? () => this.#write(run) : run))
    return andThen(answer, (settled) => toOutcome(settled, request))
  }

  #pause(request: IncomingRequest): Promise<void> | undefined {
    const asked = request.search ? Number(request.query.get('_delay')) : 0
    const total = Math.min((this.#options.delay ?? 0) + (asked > 0 ? asked : 0), LONGEST_DELAY)
    if (total === 0) return undefined
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, total)
      request.signal.addEventListener('abort', () => resolve(clearTimeout(timer)), { once: true })
    })
  }

  /** No request may see, or build on, a write that can still be undone. */
  #whenSaved(work: () => MaybePromise<Answer>): MaybePromise<Answer> {
    return this.#saving ? this.#saving.then(() => this.#whenSaved(work)) : work()
  }

  #write(run: () => Answer): MaybePromise<Answer> {
    const { onChange } = this.#options
    if (!onChange) return run()
    const before = [...this.#database.resources.values()].map(({ table }) => ({ table, contents: table.contents() }))
    const answer = run()
    if (answer.status >= 400) return answer
    const save = async (): Promise<Answer> => {
      try {
        await onChange(JSON.parse(JSON.stringify(this.#database.toJson())) as Record<string, unknown>)
        return answer
      } catch (error) {
        for (const { table, contents } of before) table.load(contents)
        return { status: 500, body: { message: (error as Partial<Error> | undefined)?.message ?? String(error) } }
      }
    }
    const saving = save().finally(() => (this.#saving = undefined))
    this.#saving = saving
    return saving
  }
}
