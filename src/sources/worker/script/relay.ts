import { type Bytes, toBytes } from '../../../engine/http/bytes.ts'
import { streamOf } from '../../../engine/http/chunks.ts'
import { takeFiniteBody } from '../../../engine/http/fetch-request.ts'
import { headerValue } from '../../../engine/http/headers.ts'
import type { ResponseHead } from '../../../engine/outcome.ts'
import { isRedirectStatus } from '../../../engine/transport/redirect.ts'
import type { RequestMessage } from '../protocol.ts'
import type { Line } from './line.ts'
import { sendOn, watch } from './real-network.ts'
import type { FetchEvent } from './scope.ts'

/** A browser punishes an event that lasts minutes, so after this long only the page's calls keep the worker awake. */
const HOLD_MS = 60_000

/** Asks the page about a request, and does what it says. */
export async function relay(event: FetchEvent, line: Line): Promise<Response> {
  const { request } = event
  const id = line.nextId()
  const body = /^(GET|HEAD)$/.test(request.method) ? undefined : await request.clone().arrayBuffer()
  request.signal.addEventListener('abort', () => line.cancel(id))
  const reply = await line.ask(id, describe(request, body), body && [body])

  if (reply.type === 'pass') {
    const sent = sendOn(event, reply.headers)
    return reply.watched ? watch(request, sent, (message) => line.tell(id, message)) : sent
  }
  if (reply.type !== 'response') return Response.error()
  if (body && cannotFollow(request, reply.head)) {
    if (reply.streamed) line.cancel(id)
    return Response.error()
  }
  // Bytes, since a text would be given a content type that the mock did not ask for.
  const content = reply.body === null ? null : toBytes(reply.body)
  return new Response(reply.streamed ? streamFrom(line, id, event) : content, reply.head as ResponseInit)
}

/** A streamed upload cannot be sent again. Chromium, left to say so itself, at times never settles the `fetch`. */
function cannotFollow(request: Request, { status, headers }: ResponseHead): boolean {
  const redirects = isRedirectStatus(status) && headerValue(headers, 'location') !== undefined
  return redirects && status !== 303 && request.redirect === 'follow' && !takeFiniteBody(request)
}

function describe(request: Request, body: ArrayBuffer | undefined): RequestMessage {
  const { cache, credentials, destination, integrity, keepalive, mode, redirect, referrer, referrerPolicy } = request
  return {
    type: 'request',
    method: request.method,
    url: request.url,
    headers: [...request.headers],
    body: body?.byteLength ? new Uint8Array(body) : undefined,
    settings: { cache, credentials, destination, integrity, keepalive, mode, redirect, referrer, referrerPolicy },
  }
}

/** Chunk by chunk as the client reads, since not every browser can transfer a stream. */
function streamFrom(line: Line, id: number, event: FetchEvent): ReadableStream<Bytes> {
  let finish: () => void
  event.waitUntil(new Promise<void>((resolve) => setTimeout((finish = resolve), HOLD_MS)))
  return streamOf({
    async read() {
      const reply = await line.ask(id, { type: 'pull' })
      if (reply.type === 'chunk' && reply.chunk) return reply.chunk
      finish()
      if (reply.type !== 'chunk') throw new TypeError('The mocked response broke off.')
      return undefined
    },
    cancel() {
      line.cancel(id)
      finish()
    },
  })
}
