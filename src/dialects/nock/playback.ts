import { byteLength } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { type Outcome, PASSTHROUGH, respondWith } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { breakResponse, showDeclaredHeaders, timeOutIfExceeded } from './client-request.ts'
import { pairsOf, type RawHeaders, toRawHeaders, withDefaults } from './headers.ts'
import type { Interceptor } from './interceptor.ts'
import { isStream, settleBody, streamAfter, toChunks, toContent } from './reply-body.ts'
import { bodyTextOf } from './request-body.ts'

export type ReplyFunction = (this: Interceptor, ...parameters: unknown[]) => unknown

export type Reply =
  | { readonly kind: 'fixed' }
  | { readonly kind: 'body-function' | 'full-function'; readonly make: ReplyFunction }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'error'; readonly error: unknown }
  | { readonly kind: 'passthrough' }

interface Draft {
  readonly status: number
  readonly headers: RawHeaders
  readonly body: unknown
}

export function checkStatus(status: unknown): number {
  if (Number.isInteger(status)) return status as number
  throw new Error(`Invalid ${typeof status} value for status code`)
}

/** Plays an interceptor's reply to a request that it has claimed. */
export function* playBack(interceptor: Interceptor, reply: Reply, request: IncomingRequest): Steps<Outcome> {
  const { scope } = interceptor
  let { delayConnectionInMs, delayBodyInMs } = interceptor
  const { registry } = scope
  const { edition } = registry
  if (reply.kind === 'passthrough') return PASSTHROUGH
  // nock answers only a request that has ended.
  if (request.body) yield* settle(request.body.load())
  if (scope.listenerCount('request') > 0) {
    scope.emit('request', edition.requestOf(request), interceptor, request.derive(bodyTextOf))
  }
  if (reply.kind === 'error') {
    const delay = delayConnectionInMs + delayBodyInMs
    if (delay > 0) yield registry.wait(delay, request)
    return edition.fail(request, typeof reply.error === 'object' ? reply.error : new Error(reply.error as string))
  }

  const draft = yield* draftOf(interceptor, reply, request)
  const headers = yield* resolveHeaders(interceptor, draft, request)
  // nock 15 delays the body, and sends the head with it when there is none.
  if (edition.major >= 15 && !draft.body && delayBodyInMs > 0) [delayConnectionInMs, delayBodyInMs] = [delayBodyInMs, 0]
  if (delayConnectionInMs > 0) {
    const waited = registry.wait(delayConnectionInMs, request)
    if (edition.major < 15) timeOutIfExceeded(request, delayConnectionInMs)
    yield waited
  }
  showDeclaredHeaders(request, headers)
  const { status } = draft
  const replied = (): void => {
    if (scope.listenerCount('replied') > 0) scope.emit('replied', edition.requestOf(request), interceptor)
  }
  const content = toContent(draft.body)
  const framed =
    request.method === 'HEAD' || isStream(draft.body) ? headers : withTrueLength(headers, byteLength(content ?? ''))
  if (delayBodyInMs > 0 || isStream(draft.body)) {
    const ready = delayBodyInMs > 0 ? registry.wait(delayBodyInMs, request) : undefined
    const isReused = reply.kind === 'fixed' && (scope.shouldPersist() || interceptor.counter > 0)
    const body = streamAfter(ready, toChunks(draft.body, isReused), replied, (error) => breakResponse(request, error))
    return respondWith({ status, headers: framed, body })
  }
  replied()
  return respondWith({ status, headers: framed, body: content })
}

function* draftOf(interceptor: Interceptor, reply: Reply, request: IncomingRequest): Steps<Draft> {
  const { scope, rawHeaders } = interceptor
  const { edition, platform } = scope.registry
  const status = interceptor.statusCode ?? 200
  if (reply.kind === 'file') return { status, headers: rawHeaders, body: platform.files.open(reply.path) }
  if (!('make' in reply)) return { status, headers: rawHeaders, body: interceptor.body }

  const parameters = edition.replyArguments(request, platform)
  interceptor.answering(request)
  const result = yield* settle(
    reply.make.length <= parameters.length
      ? reply.make.apply(interceptor, parameters)
      : new Promise((resolve, reject) => {
          const callback = (error: unknown, value: unknown): void => (error ? reject(error) : resolve(value))
          Promise.resolve(reply.make.call(interceptor, ...parameters, callback)).catch(reject)
        }),
  )
  const [made, body, more] = reply.kind === 'body-function' ? [status, result] : checkResult(result)
  const headers = [...rawHeaders, ...toRawHeaders(more)]
  return { status: checkStatus(made), headers, body: settleBody(body, headers, scope._defaultReplyHeaders) }
}

function checkResult(result: unknown): unknown[] {
  if (!Array.isArray(result)) throw new Error('A single function provided to .reply MUST return an array')
  if (result.length > 3) throw new Error('The array returned from the .reply callback contains too many values')
  return result
}

function* resolveHeaders({ scope }: Interceptor, draft: Draft, request: IncomingRequest): Steps<HeaderList> {
  const list: [string, string][] = []
  for (const [name, given] of pairsOf(withDefaults(draft.headers, scope._defaultReplyHeaders))) {
    const value: unknown =
      typeof given === 'function'
        ? yield* settle(
            Reflect.apply(given, undefined, scope.registry.edition.headerArguments(request, draft.status, draft.body)),
          )
        : given
    for (const item of Array.isArray(value) ? value : [value]) if (item !== undefined) list.push([name, String(item)])
  }
  return list
}

/** A fixture keeps the length of JSON as the server spaced it, and a client must still get the whole body. */
function withTrueLength(headers: HeaderList, length: number): HeaderList {
  const declared = headerValue(headers, 'content-length')
  if (declared === undefined) return headers
  const unchunked = headerValue(headers, 'transfer-encoding')
    ? withHeader(headers, 'transfer-encoding', undefined)
    : headers
  return declared === String(length) ? unchunked : withHeader(unchunked, 'content-length', String(length))
}
