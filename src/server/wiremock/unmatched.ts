import type { Miss } from '../../engine/exchange.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import type { Outcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { decodeComponent } from '../../engine/url/encoding.ts'
import { contentTypeOf } from '../../files/content-type.ts'
import { respondWithText } from '../text-response.ts'
import { type BodyFiles, respondWithFile } from './body-files.ts'

/** WireMock serves `__files` as a plain site wherever no mapping answers. */
export function answerFromFiles({ method, path }: IncomingRequest, files: BodyFiles): Outcome | undefined {
  const name = decodeComponent(path).replace(/\/$/, '/index.html').slice(1)
  if ((method !== 'GET' && method !== 'HEAD') || /(^|[\\/])\./.test(name)) return undefined
  try {
    const file = files.read(name)
    return file && respondWithFile(file, [['Content-Type', contentTypeOf(name)]])
  } catch {
    // A path that leads outside is a miss like any other.
    return undefined
  }
}

/** It opens with WireMock's words, which clients look for. */
export async function notFound(miss: Miss): Promise<Outcome> {
  const { method, path, search } = miss.request
  const nearest = describeNearMisses(await miss.nearMisses())
  if (nearest === '' && miss.scope.rules().length === 0)
    return respondWithText(404, 'No response could be served as there are no stub mappings in this WireMock instance.')
  return respondWithText(404, `Request was not matched\n\n${method} ${path}${search}\n\n${nearest}`.trim())
}
