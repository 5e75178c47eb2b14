import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import { streamOf } from '../../engine/http/chunks.ts'
import { isStreamed, type MockResponse } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { LONGEST_DELAY, realSleep, realTimeout } from '../../engine/runtime/real-time.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import type { DelayDistribution, ResponseDefinition } from './types.ts'

export function sampleDelay(distribution: DelayDistribution | undefined): number {
  if (!distribution) return 0
  const { type, lower = 0, upper = 0, median = 0, sigma = 0, maxValue = LONGEST_DELAY, milliseconds = 0 } = distribution
  if (type === 'uniform') return lower + Math.floor(Math.random() * (upper - lower + 1))
  if (type !== 'lognormal') return milliseconds
  const gaussian = Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random())
  return Math.min(maxValue, Math.round(median * Math.exp(gaussian * sigma)))
}

/** Ends early when the client gives up, so that a long delay holds neither memory nor the process. */
export function waitFor({ signal }: IncomingRequest, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      cancel()
      signal.removeEventListener('abort', finish)
      resolve()
    }
    const cancel = realTimeout(finish, signal.aborted ? 0 : milliseconds)
    signal.addEventListener('abort', finish)
  })
}

/** Sends the body in so many pieces, each after an equal share of the time. */
export async function dribble(
  response: MockResponse,
  { numberOfChunks, totalDuration }: NonNullable<ResponseDefinition['chunkedDribbleDelay']>,
): Promise<MockResponse> {
  const { body } = response
  const bytes = toBytes((isStreamed(body) ? await new RequestBody(body).load() : body) ?? '')
  const count = Math.min(Math.floor(numberOfChunks), bytes.length)
  if (count === 0) return { ...response, body: null }
  const size = Math.floor(bytes.length / count)
  let sent = 0
  const read = async (): Promise<Bytes | undefined> => {
    if (sent === count) return undefined
    await realSleep(totalDuration / count)
    return bytes.subarray(size * sent, ++sent === count ? undefined : size * sent)
  }
  return { ...response, body: streamOf({ read }) }
}
