import type { Handling, Listener } from '../../engine/decision.ts'
import type { Miss } from '../../engine/exchange.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import { createNetwork, type Network } from '../../engine/network.ts'
import { failWith, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { Responder } from '../../engine/responder.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import { createHandler, type Handler, type Rule } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'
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
    const stars = segments.filter((segment) => segment.startsWith('*'))
    const handler = createHandler({
      label: `${method} ${path}`,
      method,
      declaredAt,
      url: pathPattern(`${origin}/${segments.map(toPatternSegment).join('/')}`),
      respond({ request, params }) {
        const named = Object.entries(params).map(([key, value]) => [
          (key.startsWith('p') ? segments[Number(key.slice(1))] : stars[Number(key)])?.slice(1),
          value,
        ])
        return respond(
          describeHead(request, origin === '', Object.fromEntries(named) as Record<string, string>),
          request,
        )
      },
    })
    const open = segments.filter((segment) => segment.startsWith(':')).length
    const fixed = segments.length - open - stars.length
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
  return describeHead(request, isPageOrigin(request.origin))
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

/** A param is a whole segment, and its name may be any text, such as `user-id`. The pattern knows it by its place. */
function toPatternSegment(segment: string, place: number): string {
  if (segment.startsWith('*')) return '*'
  return segment.startsWith(':') ? `:p${place}` : segment.replace(/[:*({]/g, '\\$&')
}

function compareRanks(left: readonly number[], right: readonly number[]): number {
  return left.map((value, place) => value - (right[place] as number)).find((difference) => difference !== 0) ?? 0
}
