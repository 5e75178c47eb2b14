import { bodyFormat } from '../engine/http/body-parser.ts'
import { toText } from '../engine/http/bytes.ts'
import type { Decide } from '../engine/hub.ts'
import { isJsonTooDeep, isXmlTooDeep, MAX_JSON_DEPTH, MAX_XML_DEPTH } from '../engine/http/nesting.ts'
import { decodedBodyOf } from '../engine/http/request.ts'
import { failWith } from '../engine/outcome.ts'
import { respondWithText } from './text-response.ts'

const LIMITS = {
  JSON: { levels: MAX_JSON_DEPTH, exceeded: isJsonTooDeep },
  XML: { levels: MAX_XML_DEPTH, exceeded: isXmlTooDeep },
}

/** Refuses a JSON or XML body that would overflow the stack of a handler that walks it. Other bodies keep streaming. */
export function withDepthLimit(next: Decide): Decide {
  return (request) => {
    const { body } = request
    const format = body && formatOf(request.header('content-type'))
    if (!body || !format) return next(request)
    const { levels, exceeded } = LIMITS[format]
    return Promise.resolve(body.load()).then(
      () =>
        exceeded(toText(decodedBodyOf(request)))
          ? respondWithText(400, `The ${format} nests deeper than ${levels} levels. Flatten it.`)
          : next(request),
      failWith,
    )
  }
}

function formatOf(contentType: string = ''): keyof typeof LIMITS | undefined {
  if (bodyFormat(contentType) === 'json') return 'JSON'
  return /^[^;]*[/+]xml\s*(;|$)/i.test(contentType) ? 'XML' : undefined
}
