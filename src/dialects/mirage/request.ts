import { setOwn } from '../../data/values.ts'
import { bodyFormat } from '../../engine/http/body-parser.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'

/** What a route handler is told. */
export interface Request {
  readonly method: string
  /** Without its origin, for a route that has none. */
  readonly url: string
  readonly params: Record<string, string>
  readonly queryParams: Record<string, string | string[] | null | undefined>
  readonly withCredentials: boolean
  /** Names are listed as the client spelled them, and found in any case. */
  readonly requestHeaders: Record<string, string>
  /** `null` without a body, and a `FormData` for a multipart one. */
  readonly requestBody: string
}

/** Without the body, which may not have arrived yet. */
export function describeHead(
  request: IncomingRequest,
  isRelative: boolean,
  params: Record<string, string> = {},
): Request {
  return {
    method: request.method,
    url: isRelative ? request.path + request.search : request.url,
    params,
    queryParams: queryParamsOf(request),
    requestHeaders: headersOf(request),
    withCredentials: request.description.settings?.credentials === 'include',
    requestBody: null as unknown as string,
  }
}

function headersOf(request: IncomingRequest): Request['requestHeaders'] {
  const spellings = new Map(request.headers.map(([name]) => [name.toLowerCase(), name]))
  const headers = Object.fromEntries([...spellings].map(([name, spelling]) => [spelling, request.header(name) ?? '']))
  const keyOf = (name: string | symbol): string | symbol =>
    (typeof name === 'string' && !(name in headers) && spellings.get(name.toLowerCase())) || name
  return new Proxy(headers, {
    get: (_, name): unknown => Reflect.get(headers, keyOf(name)),
    has: (_, name) => keyOf(name) in headers,
  })
}

export function withBody(head: Request, request: IncomingRequest): MaybePromise<Request> {
  const { body } = request
  if (!body) return head
  return andThen(body.load(), (content) => {
    if (content.length === 0) return head
    const isForm = bodyFormat(request.header('content-type')) === 'multipart'
    const read = isForm
      ? request
          .toRequest()
          .formData()
          .catch(() => body.text())
      : body.text()
    return andThen<unknown, Request>(read, (requestBody) => ({ ...head, requestBody: requestBody as string }))
  })
}

/** `ids[]` gathers a list, a repeated plain name keeps its last value, and a name without `=` is `'true'`. */
function queryParamsOf({ query, search }: IncomingRequest): Request['queryParams'] {
  const params: Request['queryParams'] = {}
  if (!search) return params
  const pieces = search.slice(1).split('&').filter(Boolean)
  for (const [place, [name, value]] of [...query].entries()) {
    const list = name.length > 2 && name.endsWith('[]') ? name.slice(0, -2) : undefined
    const present = list !== undefined && Object.hasOwn(params, list) ? params[list] : undefined
    if (Array.isArray(present)) present.push(value)
    else setOwn(params, list ?? name, list !== undefined ? [value] : pieces[place]?.includes('=') ? value : 'true')
  }
  return params
}
