import { gzipSync } from 'node:zlib'
import { toBytes } from '../../engine/http/bytes.ts'
import { headerValue, withHeader } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { andThen } from '../../engine/runtime/maybe-async.ts'
import { isStreamed, type Outcome } from '../../engine/outcome.ts'

const SMALLEST_COMPRESSED = 1024

/** Compresses whole text answers for the clients that ask, as JSON Server does. */
export function withGzip(next: Decide): Decide {
  return (request) =>
    /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(request.header('accept-encoding') ?? '')
      ? andThen(next(request), compress)
      : next(request)
}

function compress(outcome: Outcome): Outcome {
  if (outcome.type !== 'response') return outcome
  const { status, statusText, headers, body } = outcome.response
  if (body === null || isStreamed(body) || body.length < SMALLEST_COMPRESSED || status === 206) return outcome
  if (
    headerValue(headers, 'content-encoding') !== undefined ||
    !/json|text|xml/.test(headerValue(headers, 'content-type') ?? '')
  ) {
    return outcome
  }
  const packed = [
    ...withHeader(headers, 'content-length', undefined),
    ['content-encoding', 'gzip'],
    ['vary', 'Accept-Encoding'],
  ] as const
  return { ...outcome, response: { status, statusText, headers: packed, body: toBytes(gzipSync(body)) } }
}
