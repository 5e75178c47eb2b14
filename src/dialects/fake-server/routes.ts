import type { FaultOutcome } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { type Condition, createHandler, type Handler } from '../../engine/rules/rule.ts'
import { isRegExp } from '../../match/kind.ts'
import { toContent } from './fake-xhr.ts'
import type { FakeResponse, FakeUrl, FakeXhr } from './types.ts'

export interface Route {
  readonly method?: string
  readonly url?: FakeUrl
  readonly response: FakeResponse
}

/** A route answers through the fake request itself, so the source has nothing more to deliver. */
const ANSWERED: FaultOutcome = { type: 'fault', kind: 'hang' }

/** `methodOf` gives the method that a request stands for, which may differ from the one it was opened with. */
export function createRoute({ method, url, response }: Route, methodOf: (xhr: FakeXhr) => string): Handler {
  const answer = answererFor(response)
  const conditions: Condition[] = []
  if (method) conditions.push({ test: (request) => methodOf(xhrOf(request)).toLowerCase() === method.toLowerCase() })
  if (url) conditions.push(urlCondition(url))
  return createHandler({
    label: `${method ?? 'ANY'} ${String(url ?? '*')}`,
    conditions,
    respond: ({ request, params }) =>
      answer(xhrOf(request), (params.captures ?? []) as string[]) ? ANSWERED : undefined,
  })
}

function xhrOf(request: IncomingRequest): FakeXhr {
  return request.description.native as FakeXhr
}

/** Gives a function that says whether it answered. */
function answererFor(response: FakeResponse): (xhr: FakeXhr, captures: string[]) => boolean {
  if (typeof response === 'function') {
    return (xhr, captures) => {
      const claimed = response(xhr, ...captures)
      if (claimed && xhr.readyState === xhr.OPENED) xhr.respond()
      return xhr.readyState !== xhr.OPENED
    }
  }
  const [status, headers, body = ''] = (Array.isArray(response) ? response : [200, {}, response]) as Parameters<
    FakeXhr['respond']
  >
  if (toContent(body) === undefined) {
    throw new TypeError(`Fake server response body should be a string or ArrayBuffer, but was ${typeof body}`)
  }
  return (xhr) => {
    xhr.respond(status, headers, body)
    return true
  }
}

/** Sinon compares the URL as `open` was given it, query and all, not as it resolves. */
function urlCondition(url: FakeUrl): Condition {
  const expression = typeof url === 'string' ? compile(url) : isRegExp(url) ? withoutState(url) : undefined
  return {
    test: (request, params) =>
      spellingsOf(xhrOf(request).url).some((text) => {
        if (!expression) return (url as (text: string) => boolean)(text)
        params.captures = expression.exec(text)?.slice(1)
        return params.captures !== undefined
      }),
  }
}

/** A URL on the page's own origin may also be matched by its path. */
function spellingsOf(url: string): string[] {
  const page = pageUrl()
  const origin = page === undefined ? undefined : new web.URL(page).origin
  return origin !== undefined && url.startsWith(`${origin}/`) ? [url.slice(origin.length), url] : [url]
}

function withoutState(expression: RegExp): RegExp {
  return new RegExp(expression.source, expression.flags.replace(/[gy]/g, ''))
}

/** `:name` captures a segment and `*` anything. Case and a final slash make no difference. */
function compile(pattern: string): RegExp {
  const source = pattern.replace(/\/$/, '').replace(/:[a-z_]\w*|\(\.\*\)|[^\w/]/gi, (token) => {
    if (token === '*' || token === '(.*)') return '(.*)'
    return token.length > 1 ? '([^/]+)' : `\\${token}`
  })
  return new RegExp(`^${source}/?$`, 'i')
}
