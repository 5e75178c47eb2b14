import type { UnhandledRequestStrategy } from '../../dialects/msw/unhandled.ts'
import { type Bytes, byteLength } from '../../engine/http/bytes.ts'
import type { ExchangeSettings } from '../../engine/exchange.ts'
import { headerValue, listHeaders } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { andThen, isPromise, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { isStreamed, type Outcome, type ResponseOutcome } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { RequestBody } from '../../engine/http/request-body.ts'
import { chunksOfResponse } from '../../engine/http/response-body.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import type { SocketPeer } from '../../engine/transport/websocket.ts'
import type { ControlRoutes } from '../control-routes.ts'
import { respondWithText } from '../text-response.ts'
import { followPassthrough, inlineForm, offerBody, takeBody } from './bodies.ts'
import { Line } from './line.ts'
import { FORWARD_ROUTE, PROTOCOL_VERSION, type RequestMessage, VERSION_HEADER, writeError } from './protocol.ts'
import { followSocket } from './sockets.ts'

type OnMiss = NonNullable<ExchangeSettings['onMiss']>

export interface ForwardingOptions {
  /**
   * What happens to a request from `mockloom/register` that no handler answers, unless it is for a loopback host.
   * With `'warn'`, the default, the process that made it sends it.
   */
  readonly onUnhandledRequest?: UnhandledRequestStrategy
}

/** How much of a streaming body is still taken once its request is over, for the journal and for late readers. */
const LATE_BODY_BYTES = 4 * 1024 * 1024
const PROTOCOL_ERROR = 1002

/** A forwarded request has a real network behind it, which one that came straight to the port has not. */
export async function withForwardedMisses({ onUnhandledRequest }: ForwardingOptions, onPort: OnMiss): Promise<OnMiss> {
  // MSW's dialect brings Node's Fetch classes along, which would slow the start of a server that never needs them.
  const load = async (): Promise<OnMiss> => (await import('./miss-policy.ts')).forwardedMissPolicy(onUnhandledRequest)
  // A strategy that was given is checked at the start.
  let forwarded: MaybePromise<OnMiss> | undefined = onUnhandledRequest === undefined ? undefined : await load()
  return (miss) =>
    miss.request.description.anyOrigin ? onPort(miss) : andThen((forwarded ??= load()), (policy) => policy(miss))
}

/** The route by which preloaded processes put their requests to `decide`. */
export function forwardingRoutes(decide: Decide): ControlRoutes {
  return {
    [`GET ${FORWARD_ROUTE}`](request): Outcome {
      const version = request.header(VERSION_HEADER)
      if (request.protocol === 'websocket' && version === PROTOCOL_VERSION) {
        return { type: 'upgrade', connect: (peer) => serveLine(peer, decide) }
      }
      return respondWithText(
        400,
        `This route is for mockloom/register, in version ${PROTOCOL_VERSION} of its protocol. ` +
          'Use the same release of mockloom in both processes.',
      )
    },
  }
}

function serveLine(peer: SocketPeer, decide: Decide): void {
  const line = new Line('mocks', (frame) => peer.send(frame))
  peer.listen({
    message(frame): void {
      try {
        line.receive(frame as Buffer, (id, message, payload) => {
          if (message.type === 'request') receive(line, id, message, payload, decide)
        })
      } catch {
        peer.close(PROTOCOL_ERROR, 'This is no message of mockloom/register.', true)
      }
    },
    close: () => line.close(new Error('[mockloom] The process that made this request has gone.')),
  })
  peer.accept('', [[VERSION_HEADER, PROTOCOL_VERSION]])
}

function receive(line: Line, id: number, message: RequestMessage, payload: Bytes, decide: Decide): void {
  const { method, url, headers, protocol, protocols, settings, scopeId } = message
  let controller: AbortController | undefined
  const abort = (): void => (controller ??= new web.AbortController()).abort()
  const request = new IncomingRequest({
    method,
    url,
    headers,
    protocol,
    settings,
    scopeId,
    native: protocols === undefined ? undefined : { protocols },
    body: message.body === undefined ? undefined : takeBody(line, message.body, payload),
    signal: () => (controller ??= new web.AbortController()).signal,
  })
  const release = (): void => releaseBody(request.body)

  const decided = decide(request)
  if (isPromise(decided)) line.join(id, { hear: abort, lost: abort })
  void andThen(decided, (outcome) => {
    line.leave(id)
    if (outcome.type === 'response') return sendResponse(line, id, outcome, abort, release)
    if (outcome.type === 'fault') {
      const error = outcome.error === undefined ? undefined : writeError(outcome.error)
      const giveUp = (): unknown => line.leave(id) && abort()
      if (outcome.kind === 'hang' && !controller?.signal.aborted) line.join(id, { hear: giveUp, lost: abort })
      line.send(id, { type: 'fault', kind: outcome.kind, error })
    } else if (outcome.type === 'upgrade') {
      line.join(id, followSocket(line, id, outcome))
      line.send(id, { type: 'upgrade' })
    } else {
      const edited = request.issuedRequest?.headers
      line.join(id, followPassthrough(line, id, outcome.watcher))
      line.send(id, { type: 'passthrough', headers: edited && listHeaders(edited) })
    }
    release()
  })
}

function sendResponse(line: Line, id: number, outcome: ResponseOutcome, abort: () => void, release: () => void): void {
  const { broken, response } = outcome
  const { status, statusText, body } = response
  let { headers } = response
  if (!isStreamed(body)) {
    const form = body === null ? undefined : inlineForm(body)
    if (body === null || form !== undefined) {
      line.send(id, { type: 'response', head: { status, statusText, headers }, broken, body: form }, body ?? '')
      return release()
    }
    if ((headerValue(headers, 'content-length') ?? headerValue(headers, 'transfer-encoding')) === undefined) {
      headers = [...headers, ['content-length', String(byteLength(body))]]
    }
  }
  const source = chunksOfResponse(response)
  const channel = offerBody(line, {
    read: () =>
      source.read().then(
        (chunk) => chunk ?? void release(),
        (error: unknown) => {
          release()
          throw error
        },
      ),
    cancel(reason): void {
      source.cancel?.(reason)
      abort()
      release()
    },
  })
  line.send(id, { type: 'response', head: { status, statusText, headers }, broken, body: channel })
}

function releaseBody(body: RequestBody | undefined): void {
  if (!body || body.content !== undefined) return
  const cancel = (): void => body.cancel()
  Promise.resolve(body.prefetch(LATE_BODY_BYTES)).then(cancel, cancel)
}
