import { copy, DepthError, type Fields, isPlain, MAX_DEPTH } from '../../data/values.ts'
import { bodyFormat } from '../../engine/http/body-parser.ts'
import { respondWith, type ResponseOutcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { web } from '../../engine/runtime/platform.ts'
import { preview } from '../../match/preview.ts'
import type { Answer } from './listing.ts'
import { Refusal } from './refusal.ts'

/** The query, with `id[]=1` and `id[0]=1`, as axios and qs spell a list, read as `id=1`. */
export function readQuery({ query }: IncomingRequest): URLSearchParams {
  if (![...query.keys()].some((name) => name.endsWith(']'))) return query
  return new web.URLSearchParams([...query].map(([name, value]) => [name.replace(/\[\d*\]$/, ''), value]))
}

/** The fields of a request whose body has been loaded. */
export function readFields(request: IncomingRequest): Fields {
  const { parsedBody } = request
  if (parsedBody === undefined) return {}
  const type = request.header('content-type')
  if (bodyFormat(type) !== 'json' && bodyFormat(type) !== 'form') {
    throw new Refusal(415, `The body's type is ${preview(type)}. Send it with "Content-Type: application/json".`)
  }
  if (!isPlain(parsedBody)) throw new Refusal(400, `The body must be a JSON object, but is ${preview(parsedBody)}.`)
  try {
    // The record will lie two levels down in the database, which must still be readable.
    return copy(parsedBody, 2)
  } catch (error) {
    if (!(error instanceof DepthError)) throw error
    throw new Refusal(400, `The body would nest the database more than ${MAX_DEPTH} levels deep.`)
  }
}

export function toOutcome({ status, body, headers = [] }: Answer, request: IncomingRequest): ResponseOutcome {
  const json = JSON.stringify(body, null, 2)
  const callback = request.search ? request.query.get('callback')?.replace(/[^\w$.[\]]/g, '') : undefined
  const exposed = headers.map(([name]) => name).join(', ')
  return respondWith({
    status,
    headers: [
      ['content-type', `${callback ? 'text/javascript' : 'application/json'}; charset=utf-8`],
      ['cache-control', 'no-cache'],
      ['x-content-type-options', 'nosniff'],
      ...headers.map(([name, value]) => [name.toLowerCase(), value] as const),
      ...(exposed ? [['access-control-expose-headers', exposed] as const] : []),
    ],
    body:
      request.method === 'HEAD'
        ? null
        : callback
          ? `/**/ typeof ${callback} === 'function' && ${callback}(${json});`
          : json,
  })
}
