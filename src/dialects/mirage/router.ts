import type { Handling, Listener } from '../../engine/decision.ts'
import type { Miss } from '../../engine/exchange.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import { createNetwork, type Network } from '../../engine/network.ts'
import { failWith, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { Responder } from '../../engine/responder.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import { createHandler, type Handler, type Rule } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { pathPattern } from '../../engine/url/path-pattern.ts'
import { describeHead, type Request } from './request.ts'

export interface RouteDefinition {
  readonly method: string
  /** With its namespace and prefix. */
  readonly path: string
  readonly declaredAt: Rule['declaredAt']
  readonly respond: (head: Request, request: IncomingRequest) => MaybePromise<Outcome>
}

/** A server's routes as rules, in Mirage's order: fixed segments before `:params` before `*stars`, and then the newest. */
export class Router implements Listener {
  readonly network: Network
  readonly #responder: Responder
  readonly #checks: Handler[] = []
  readonly #routes: { readonly handler: Handler; readonly rank: readonly number[] }[] = []
  #isSorted = true

  constructor(onUnhandled: (request: Request) => void) {
    this.#responder = new Responder(new Scope(), {
      cookieJar: false,
      onMiss: (miss) => {
        onUnhandled(describe(miss.request))
        return refuse(miss)
      },
    })
    this.network = createNetwork(this.#responder)
  }

  open(request: IncomingRequest): Handling | undefined {
    if (request.protocol !== 'http') return undefined
    if (!this.#isSorted) {
      const routes = [...this.#routes].reverse().sort((left, right) => compareRanks(left.rank, right.rank))
      this.#responder.root.initial = new RuleSet([...this.#checks, ...routes.map(({ handler }) => handler)])
      this.#isSorted = true
    }
    return this.#responder.open(request)
  }

  add({ method, path, declaredAt, respond }: RouteDefinition): void {
    const [, origin = '', rest = ''] = /^((?:[a-z]+:)?\/\/[^/]*)?([^?]*)/i.exec(path) ?? []
    const segments = rest.split('/').filter(Boolean)
    const stars = segments.filter((segment) => segment.startsWith('*')).map((segment) => segment.slice(1))
    const handler = createHandler({
      label: `${method} ${path}`,
      method,
      declaredAt,
      url: pathPattern(`${origin}/${segments.map(toPatternSegment).join('/')}`),
      respond({ request, params }) {
        const named = Object.entries(params).map(([name, value]) => [
          /^\d+$/.test(name) ? stars[Number(name)] : name,
          value,
        ])
        return respond(
          describeHead(request, origin === '', Object.fromEntries(named) as Record<string, string>),
          request,
        )
      },
    })
    const kinds = segments.map((segment) => (segment.startsWith('*') ? 2 : segment.startsWith(':') ? 1 : 0))
    const fixed = kinds.filter((kind) => kind === 0).length
    const open = segments.length - fixed - stars.length
    this.#routes.push({ handler, rank: stars.length > 0 ? [stars.length, -fixed, -open] : [0, open, -fixed] })
    this.#isSorted = false
  }

  /** Lets out the requests that `test` accepts, whatever the routes say. */
  addCheck(
    test: (request: Request) => unknown,
    passed: (request: Request) => void,
    declaredAt?: Rule['declaredAt'],
  ): void {
    this.#checks.push(
      createHandler({
        label: 'passthrough(function)',
        declaredAt,
        conditions: [
          {
            test: (request) => Boolean(test(describe(request))),
            explain: () => [
              { part: 'passthrough', expected: 'its function to say yes', received: 'no', distance: 100 },
            ],
          },
        ],
        respond({ request }) {
          passed(describe(request))
          return PASSTHROUGH
        },
      }),
    )
    this.#isSorted = false
  }
}

function describe(request: IncomingRequest): Request {
  const page = pageUrl()
  return describeHead(request, page !== undefined && new web.URL(page).origin === request.origin)
}

function refuse({ request, nearMisses }: Miss): MaybePromise<Outcome> {
  return andThen(nearMisses(), (misses) => {
    const error = new Error(
      `Mirage: Your app tried to ${request.method} '${describe(request).url}', but there was no route defined to handle this request. ` +
        `Add a route, or let it out with \`this.passthrough()\`.\n\n${describeNearMisses(misses)}`.trimEnd(),
    )
    console.error(error.message)
    return failWith(error)
  })
}

function toPatternSegment(segment: string): string {
  if (segment.startsWith('*')) return '*'
  return segment.startsWith(':') ? segment : segment.replace(/[:*({]/g, '\\$&')
}

function compareRanks(left: readonly number[], right: readonly number[]): number {
  return left.map((value, place) => value - (right[place] as number)).find((difference) => difference !== 0) ?? 0
}
