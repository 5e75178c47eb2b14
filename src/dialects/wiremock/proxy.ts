import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import type { MockResponse } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { messageOf } from '../../match/message-of.ts'
import type { Environment } from './environment.ts'
import { AnswerError } from './errors.ts'

export interface ProxyOrder {
  readonly baseUrl: string
  readonly prefixToRemove?: string
  readonly addedHeaders?: HeaderList
  readonly removedHeaders?: readonly string[]
  /** Added to the response where it lacks them. */
  readonly responseHeaders?: HeaderList
}

export function parseHttpUrl(text: string): URL {
  if (/^https?:\/\//i.test(text) && web.URL.canParse(text)) return new web.URL(text)
  throw new AnswerError(500, `${JSON.stringify(text)} is not an http:// or https:// URL.`)
}

export async function proxy(request: IncomingRequest, order: ProxyOrder, { send }: Environment): Promise<MockResponse> {
  const { baseUrl, prefixToRemove = '', addedHeaders = [], removedHeaders = [], responseHeaders = [] } = order
  const url = parseHttpUrl(baseUrl)
  const rest = request.path.startsWith(prefixToRemove) ? request.path.slice(prefixToRemove.length) : request.path
  // Set part by part, and never joined as text, so that no path can change the host or climb out of the base.
  const base = url.pathname.replace(/\/$/, '')
  url.pathname = base + rest
  url.search = request.search
  if (!url.pathname.startsWith(base)) throw new AnswerError(400, `${request.path} leads out of the proxy's base path.`)

  const kept = removedHeaders.reduce(
    (headers, name) => withHeader(headers, name.toLowerCase(), undefined),
    outgoingHeaders(request),
  )
  const response = await send(request, url, [...kept, ...addedHeaders]).catch((error: unknown) => {
    if (error instanceof AnswerError) throw error
    const problem = `Network failure trying to make a proxied request from WireMock to ${url.origin}${url.pathname}`
    throw new AnswerError(500, `${problem}\n${messageOf(error)}`)
  })
  const lacking = responseHeaders.filter(([name]) => headerValue(response.headers, name.toLowerCase()) === undefined)
  return { ...response, headers: [...response.headers, ...lacking] }
}
