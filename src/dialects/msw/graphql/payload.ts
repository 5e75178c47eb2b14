import { bodyFormat, parseJsonOr } from '../../../engine/http/body-parser.ts'
import { toText } from '../../../engine/http/bytes.ts'
import { settle, type Steps } from '../../../engine/runtime/maybe-async.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import type { RequestBody } from '../../../engine/http/request-body.ts'
import { formFieldsOf } from '../../../engine/http/request-view.ts'
import { isRecord } from '../../../match/kind.ts'
import type { GraphQLVariables } from './types.ts'

/** One operation, as a client sends it. */
export interface Payload {
  readonly query: string
  readonly operationName?: string | null
  readonly variables?: GraphQLVariables | string | null
}

const MAX_JSON_BYTES = 32 * 1024 * 1024
/** The multipart convention puts `operations` first, so a form without it this early is some other upload. */
const MULTIPART_HEAD_BYTES = 16 * 1024

/** The payload, a batch of them, or nothing. A body is loaded only if its start looks like GraphQL. */
export function* readPayload(request: IncomingRequest): Steps<Payload | Payload[] | undefined> {
  const { method, body } = request
  let sent: unknown
  if (method === 'GET') sent = request.search && Object.fromEntries(request.query)
  else if (method === 'POST' && body) sent = yield* readBody(request, body)
  if (Array.isArray(sent)) return sent.length > 0 && sent.every(isPayload) ? sent : undefined
  return isPayload(sent) ? sent : undefined
}

export function variablesOf({ variables }: Payload): GraphQLVariables {
  const parsed = typeof variables === 'string' ? parseJsonOr(variables, () => undefined) : variables
  return isRecord(parsed) ? parsed : {}
}

/** A search API's `{ query: 'shoes' }` is not a document with a syntax error. */
export function isPayload(value: unknown): value is Payload {
  return (
    isRecord(value) && typeof value.query === 'string' && /\{|^\s*(query|mutation|subscription)\b/.test(value.query)
  )
}

function* readBody(request: IncomingRequest, body: RequestBody): Steps<unknown> {
  const type = request.header('content-type') ?? ''
  const format = bodyFormat(type)
  if (format === 'binary' || /nd-?json|jsonl|json-seq|stream/i.test(type.split(';')[0] as string)) return undefined
  if (format === 'multipart') {
    const head = yield* settle(body.prefetch(MULTIPART_HEAD_BYTES))
    if (!/name="?operations\b/.test(toText(head.slice(0, MULTIPART_HEAD_BYTES)))) return undefined
    yield* settle(body.load())
    return withUploads(formFieldsOf(request) ?? {})
  }
  const isDocument = /^application\/graphql\s*(;|$)/i.test(type)
  if (!isDocument && !/^[\s[{]/.test(toText((yield* settle(body.prefetch(0))).slice(0, 1)))) return undefined
  yield* settle(body.prefetch(MAX_JSON_BYTES))
  if (body.content === undefined || body.content.length > MAX_JSON_BYTES) return undefined
  return isDocument ? { query: body.text() } : parseJsonOr(body.text(), () => undefined)
}

/** Puts each file where the form's `map` says, as in `{ "0": ["variables.avatar"] }`. */
function withUploads(fields: Record<string, unknown>): unknown {
  const [operations, map] = [fields.operations, fields.map].map((text) =>
    typeof text === 'string' ? parseJsonOr(text, () => undefined) : undefined,
  )
  for (const [name, paths] of Object.entries(isRecord(map) ? map : {})) {
    if (!Object.hasOwn(fields, name))
      throw new Error(`The upload's map names the file "${name}", which the form lacks.`)
    for (const path of [paths].flat()) place(operations, String(path), fields[name])
  }
  return operations
}

/** Only the payload's own members are followed, so a path cannot reach a prototype. */
function place(operations: unknown, path: string, file: unknown): void {
  const keys = path.split('.')
  const last = keys.pop() as string
  const isHolder = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null
  const holder = keys.reduce(
    (value, key) => (isHolder(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    operations,
  )
  const fits = Array.isArray(holder) ? /^\d+$/.test(last) && Number(last) <= holder.length : isHolder(holder)
  if (!fits) throw new Error(`The upload's map names the place "${path}", which the operations lack.`)
  Object.defineProperty(holder, last, { value: file, enumerable: true, writable: true, configurable: true })
}
