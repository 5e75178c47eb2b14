import { AnswerError } from '../../../dialects/wiremock/errors.ts'
import { parseJson, writeJson } from '../../../dialects/wiremock/json/value.ts'
import { compileValuePattern } from '../../../dialects/wiremock/matching/value-pattern.ts'
import { Subject } from '../../../dialects/wiremock/request-parts.ts'
import type { Mapping } from '../../../dialects/wiremock/types.ts'
import { isUuid } from '../../../dialects/wiremock/uuid.ts'
import type { MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import type { Scope } from '../../../engine/scope.ts'
import { messageOf } from '../../../match/message-of.ts'
import type { BodyFiles } from '../body-files.ts'
import type { MappingEditor } from '../editor.ts'
import type { Recorder } from '../recorder.ts'
import type { ServeEventLog } from '../serve-events.ts'
import type { Sharing } from '../sharing.ts'
import type { MappingStore } from '../store.ts'

/** What the admin API works on. */
export interface AdminParts {
  readonly scope: Scope
  readonly store: MappingStore
  readonly editor: MappingEditor
  readonly bodyFiles: BodyFiles
  readonly recorder: Recorder
  readonly log: ServeEventLog
  readonly sharing: Sharing | undefined
  readonly hasFolder: boolean
  readonly report: (problem: string) => void
  readonly shutdown: () => void
}

/** The body has been loaded. `name` is the decoded part of the path that the key's `*` or `**` stands for. */
export type Route = (request: IncomingRequest, name: string) => MaybePromise<Outcome>

/** By method and path, such as `GET /mappings/*`. */
export type Routes = Readonly<Record<string, Route>>

/** A refusal with one of WireMock's error codes. */
export class AdminError extends AnswerError {
  readonly code: number
  readonly details: { readonly source?: { readonly pointer?: string }; readonly detail?: string }

  constructor(status: number, code: number, title: string, details: AdminError['details'] = {}) {
    super(status, title)
    this.code = code
    this.details = details
  }
}

export function json(value: unknown, status: number = 200): Outcome {
  return respondWith({ status, headers: [['Content-Type', 'application/json']], body: writeJson(value, 'pretty') })
}

export function empty(status: number = 200): Outcome {
  return respondWith({ status, headers: [], body: null })
}

/** `fallback` stands in for an empty body, where a route allows one. */
export function jsonBodyOf(request: IncomingRequest, fallback?: object): unknown {
  const text = request.body?.text() ?? ''
  if (fallback && text.trim() === '') return fallback
  try {
    return parseJson(text)
  } catch (error) {
    if (error instanceof AnswerError) throw error
    throw new AdminError(422, 10, 'Error parsing JSON', { source: {}, detail: messageOf(error) })
  }
}

export function uuidOf(text: string): string {
  if (isUuid(text)) return text.toLowerCase()
  throw new AdminError(400, 10, `${text} is not a valid UUID`)
}

/** The part of a list that `offset` and `limit` ask for. */
export function pageOf<Item>(items: readonly Item[], { query }: IncomingRequest): Item[] {
  const [offset = 0, limit = Infinity] = ['offset', 'limit'].map((pointer) => {
    const given = query.get(pointer)
    if (given === null || /^\d+$/.test(given)) return given === null ? undefined : Number(given)
    throw new AdminError(400, 10, `${given} is not a whole number`, { source: { pointer } })
  })
  return items.slice(offset, offset + limit)
}

/** Whether a mapping's metadata fits the pattern in the request's body. */
export async function metadataTestOf(request: IncomingRequest): Promise<(mapping: Mapping | undefined) => boolean> {
  const loading: Promise<unknown>[] = []
  const test = compileValuePattern(jsonBodyOf(request), { pointer: '', loading })
  await Promise.all(loading)
  return (mapping) => mapping?.metadata !== undefined && test(new Subject(writeJson(mapping.metadata, 'pretty')))
}
