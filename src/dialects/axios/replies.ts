import { type AxiosConfig, type AxiosReply, listAxiosHeaders, plainHeadersOf } from '../../engine/transport/axios.ts'
import { type Content, toBytes } from '../../engine/http/bytes.ts'
import type { Miss } from '../../engine/exchange.ts'
import { headerValue } from '../../engine/http/headers.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import { failWith, type Outcome, respondWith } from '../../engine/outcome.ts'
import { wait } from '../../engine/replies/delay.ts'
import { isRecord, kindOf } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'

export type Answer = (config: AxiosConfig) => MaybePromise<Outcome>

export function answerOf(statusOrFunction: unknown, data: unknown, headers: unknown): Answer {
  if (typeof statusOrFunction !== 'function') return () => replyWith(statusOrFunction as number, data, headers)
  return (config) =>
    andThen((statusOrFunction as (config: AxiosConfig) => unknown)(config), (result) => {
      if (Array.isArray(result)) return replyWith(result[0] as number, result[1], result[2])
      if (isRecord(result) && 'status' in result) {
        return replyWith(result.status as number, result.data, result.headers, result.config as AxiosConfig | undefined)
      }
      throw new TypeError(
        `[mockloom] The reply function for ${config.url} returned ${preview(result)}. Return [status, data, headers].`,
      )
    })
}

export function replyWith(status: number, data?: unknown, headers?: unknown, config?: AxiosConfig): Outcome {
  const { copy, body, type } = pack(data)
  const listed = listAxiosHeaders(headers)
  if (type && headerValue(listed, 'content-type') === undefined) listed.push(['content-type', type])
  const reply: AxiosReply = { status, headers: listed, body, values: { data: copy, headers, config } }
  return respondWith(reply)
}

export function delayed(outcome: Outcome, delay: number | undefined): MaybePromise<Outcome> {
  if (!delay || outcome.type === 'passthrough') return outcome
  return wait(delay).then(() => outcome)
}

export function notFoundError(miss: Miss, config: AxiosConfig): MaybePromise<Outcome> {
  const { method, url, params } = config
  const request = JSON.stringify({ method, url, params, headers: plainHeadersOf(config) }, null, 2)
  return andThen(miss.nearMisses(), (nearest) => {
    const error = new Error(`Could not find mock for: \n${request}\n\n${describeNearMisses(nearest)}`.trimEnd())
    return failWith(Object.assign(error, { isCouldNotFindMockError: true, url, method }))
  })
}

/** `copy` is as if it had travelled as JSON, so that a caller who changes it cannot change the mock. */
function pack(data: unknown): { copy: unknown; body: Content | null; type?: string } {
  if (data === undefined || typeof data === 'string') return { copy: data, body: data ?? null }
  const { pipe, readUInt8 } = (data ?? {}) as { pipe?: unknown; readUInt8?: unknown }
  if (readUInt8 || kindOf(data) === 'ArrayBuffer') return { copy: data, body: toBytes(data as ArrayBuffer) }
  if (pipe || /^(Blob|File|ReadableStream|Function|Symbol|BigInt)$/.test(kindOf(data)))
    return { copy: data, body: null }
  const body = JSON.stringify(data)
  return { copy: typeof data === 'object' ? JSON.parse(body) : data, body, type: 'application/json' }
}
