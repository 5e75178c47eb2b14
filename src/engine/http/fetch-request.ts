import { type HeaderList, headerValue, toFetchHeaders } from './headers.ts'
import { web } from '../runtime/platform.ts'
import type { RequestBody } from './request-body.ts'

interface RequestParts {
  readonly method: string
  readonly url: string
  readonly body: RequestBody | undefined
  readonly signal: AbortSignal
  readonly description: { readonly settings?: object; readonly signal?: unknown }
}

const BODILESS_METHOD = /^(GET|HEAD)$/i
const FORBIDDEN_METHOD = /^(CONNECT|TRACE|TRACK)$/i

/** A Fetch `Request` that shows what the client sent, even where the constructor would refuse it. */
export function buildFetchRequest(parts: RequestParts, headers: HeaderList): Request {
  const { method, body, description } = parts
  const refused = FORBIDDEN_METHOD.test(method) || (body !== undefined && BODILESS_METHOD.test(method))
  const init: RequestInit & { duplex?: 'half' } = {
    method: refused ? 'POST' : method,
    headers: headers as [string, string][],
  }
  if (body) {
    init.body = body.content ?? body.stream()
    init.duplex = 'half'
  }
  const request = new web.Request(parts.url, init)
  if (typeof init.body === 'string' && headerValue(headers, 'content-type') === undefined) {
    request.headers.delete('content-type')
  }

  const shown: Record<string, unknown> = { ...description.settings }
  if (refused) shown.method = method
  if (description.signal) shown.signal = parts.signal
  // A browser drops `cookie` and its kin from a constructed request, but not from free-standing headers.
  if (headers.some(([name]) => !request.headers.has(name))) shown.headers = toFetchHeaders(headers)
  return overlay(request, shown)
}

/** Moves the body into a new `Request`. Nothing, and the body stays, if it was given as a stream and so may have no end. */
export function takeFiniteBody(request: Request): Request | undefined {
  try {
    // The standard refuses this mode for such a body, and for no other.
    return new web.Request(request, { method: 'POST', mode: 'no-cors', cache: 'default' })
  } catch {
    return undefined
  }
}

/** Shows other values for read-only properties, on the object and on its clones. */
export function overlay<Message extends { clone(): Message }>(
  message: Message,
  shown: Record<string, unknown>,
): Message {
  const names = Object.keys(shown)
  if (names.length === 0) return message
  const clone = message.clone.bind(message)
  for (const name of names) Object.defineProperty(message, name, { value: shown[name], configurable: true })
  return Object.defineProperty(message, 'clone', {
    value: () => overlay(clone(), shown),
    configurable: true,
    writable: true,
  })
}
