import { kindOf } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { byteLength, type Content, toBytes } from '../http/bytes.ts'
import { captureSite } from '../rules/declaration-site.ts'
import { LONGEST_DELAY } from '../runtime/real-time.ts'
import { wait } from './delay.ts'
import { annotate, isResponse, toFetchResponse } from '../http/fetch-response.ts'
import { headerValue, headerValues, listHeaders } from '../http/headers.ts'
import { andThen, type MaybePromise } from '../runtime/maybe-async.ts'
import { web } from '../runtime/platform.ts'
import { contextOf } from './resolver.ts'
import { isBodiless } from '../http/status-text.ts'
import { checkOptions } from '../options.ts'

export interface ReplyOptions extends ResponseInit {
  /** Milliseconds to wait first. A fake clock governs it, as it does `delay(ms)`. */
  readonly delay?: number
}

/** A resolver that needs nothing from the request. `Body` lets a typed handler check what it sends. */
export type Reply<Body> = () => MaybePromise<Response & { readonly __body?: Body }>

/** A resolver that always gives this body: a string as text, bytes as they are, `null` as none, the rest as JSON. */
export function reply(body?: null, options?: ReplyOptions): Reply<never>
export function reply<Body>(body: Body, options?: ReplyOptions): Reply<Body>
export function reply<Body>(body?: Body, options: ReplyOptions = {}): Reply<Body> {
  checkOptions('reply', options, ['status', 'statusText', 'headers', 'delay'], 'body, { status: 201 }')
  const { delay, status = 200, statusText, headers: given } = options
  if (delay !== undefined && !(delay >= 0 && delay <= LONGEST_DELAY)) {
    throw new RangeError(
      `[mockloom] reply's delay is ${preview(delay)}. Give 0 to ${LONGEST_DELAY} ms, or use fault.hang for no answer.`,
    )
  }
  if (!Number.isInteger(status) || status < 200 || status > 999) {
    throw new RangeError(`[mockloom] reply's status is ${preview(status)}. Give a whole number from 200 to 999.`)
  }
  const listed = listHeaders(new web.Headers(given))
  const cookies = headerValues(listed, 'set-cookie')
  const [content, type] = isBodiless(status) ? [null] : serialise(body)
  const defaults =
    content === null ? [] : Object.entries({ 'content-type': type, 'content-length': String(byteLength(content)) })
  const headers = [...listed, ...defaults.filter(([name]) => headerValue(listed, name) === undefined)]
  const respond = (): Response =>
    annotate(toFetchResponse({ status, statusText, headers, body: content }), { content, cookies })
  return delay ? () => wait(delay).then(respond) : respond
}

function serialise(body: unknown): [content: null] | [content: Content, type: string] {
  if (body === null || body === undefined) return [null]
  if (typeof body === 'string') return [body, 'text/plain']
  const kind = kindOf(body)
  if (ArrayBuffer.isView(body) || kind === 'ArrayBuffer')
    return [toBytes(body as ArrayBuffer).slice(), 'application/octet-stream']
  if (kind === 'URLSearchParams') return [(body as URLSearchParams).toString(), 'application/x-www-form-urlencoded']
  if (/^(Async)?Function$|^(Response|ReadableStream|Blob|File|FormData|Promise)$/.test(kind)) {
    throw new TypeError(
      `[mockloom] reply takes JSON, text or bytes, not a ${kind}. Write a resolver: \`() => new HttpResponse(body)\`.`,
    )
  }
  return [JSON.stringify(body), 'application/json']
}

/** The first signature learns the handler's types. The second fits where the compiler has not settled them yet. */
export type Sequence<Parameters extends unknown[], Result> = ((...parameters: Parameters) => Result) &
  ((...parameters: unknown[]) => Result)

/**
 * A resolver that asks each of these in turn, and repeats the last. Every scope has its own place in the list.
 * The steps take their types from the handler that it is given to.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- written apart from a handler, it must fit any
export function sequence<Parameters extends unknown[] = any, Result = any>(
  ...steps: ((...parameters: NoInfer<Parameters>) => NoInfer<Result>)[]
): Sequence<Parameters, Result> {
  if (steps.length === 0)
    throw new TypeError('[mockloom] sequence needs at least one resolver, as in `sequence(fault.reset, reply([]))`.')
  steps.forEach((step: unknown, index) => {
    if (/GeneratorFunction$/.test(kindOf(step))) {
      throw new TypeError(
        `[mockloom] Step ${index + 1} of sequence is a generator, which would never hand on. Give each answer as a step.`,
      )
    }
    if (typeof step === 'function') return
    const advice = isResponse(step)
      ? 'Write `() => response`, or leave out the brackets of a fault.'
      : 'Write `reply(body)`, or spread a list.'
    throw new TypeError(
      `[mockloom] Step ${index + 1} of sequence is ${isResponse(step) ? 'a Response' : preview(step)}, not a resolver. ${advice}`,
    )
  })
  const list = { length: steps.length, declaredAt: captureSite(sequence) }
  let callsByHand = 0
  return (...parameters: unknown[]) => {
    const context = contextOf(parameters[0])
    const turn = context?.scope.ledger.takeStep(list, context) ?? Math.min(callsByHand++, steps.length - 1)
    // Only a ledger that is shared between servers has to wait, and the engine takes a promise from any resolver.
    return andThen(turn, (index) => (steps[index] as (typeof steps)[number])(...(parameters as Parameters))) as Result
  }
}
