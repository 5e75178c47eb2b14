import { isStreamed, type MockResponse } from '../outcome.ts'
import { type ChunkSource, chunksOf } from './chunks.ts'
import { RequestBody } from './request-body.ts'

/** A response's body chunk by chunk, whether it streams or is all there. */
export function chunksOfResponse({ body }: Pick<MockResponse, 'body'>): ChunkSource {
  return isStreamed(body) ? chunksOf(body) : new RequestBody(body ?? '').reader()
}

/** Tells whoever is writing the body that it will not be read. */
export function discardBody({ body }: Pick<MockResponse, 'body'>): void {
  if (isStreamed(body)) body.cancel().catch(() => {})
}
