import type { Content } from '../http/bytes.ts'
import type { HeaderList } from '../http/headers.ts'
import { isPromise } from '../runtime/maybe-async.ts'
import type { NearMiss } from '../misses/near-miss.ts'
import type { BodySink, FaultKind, ResponseHead } from '../outcome.ts'
import { realNow } from '../runtime/real-time.ts'
import { IncomingRequest, type Protocol } from '../http/request.ts'
import type { BodyInput } from '../http/request-body.ts'
import type { Rule } from '../rules/rule.ts'
import type { Scope } from '../scope.ts'
import type { Params } from '../url/pattern.ts'
import { KeptBody } from './kept-body.ts'

export type Verdict = 'mocked' | 'passthrough' | 'unhandled' | 'fault'

/** Never loaded, so that a report says nothing false about a body of which it has only a part. */
const UNKNOWN_BODY: BodyInput = { read: () => new Promise(() => {}) }

/** Stands for a body that broke off, or that there was no room for. */
const LOST_BODY = /* @__PURE__ */ Object.assign(/* @__PURE__ */ new KeptBody(), { truncated: true })

/** What the journal keeps of one request. It holds no stream, socket or Fetch object. */
export class JournalRecord {
  readonly scope: Scope
  readonly id: string
  readonly protocol: Protocol
  readonly method: string
  readonly url: string
  readonly headers: HeaderList
  readonly anyOrigin: boolean | undefined
  readonly startedAt: number = realNow()
  body: KeptBody | undefined
  rule: Rule | undefined
  params: Params = {}
  outcome: Verdict = 'mocked'
  fault: FaultKind | undefined
  /** What a resolver threw, or why a passthrough failed. */
  error: { readonly thrown: unknown } | undefined
  response: ResponseHead | undefined
  responseBody: KeptBody | undefined
  /** The kept response body is no longer in the head's `content-encoding`. */
  responseDecoded = false
  duration: number | undefined
  /** Whether the journal holds it. Once it has gone, it never comes back. */
  place: 'before' | 'inside' | 'gone' = 'before'
  /** It went in a reset, so it belongs to an earlier test even if it is still running. */
  cleared = false
  #awaitsBody = false
  #explain: ((request: IncomingRequest) => NearMiss[]) | undefined
  #nearMisses: NearMiss[] | undefined

  constructor(request: IncomingRequest, scope: Scope) {
    this.scope = scope
    this.id = request.id
    this.protocol = request.protocol
    this.method = request.method
    this.url = request.url
    this.headers = request.headers
    this.anyOrigin = request.description.anyOrigin
    if (request.body) this.#keepBody(request.body)
  }

  /** The response has ended, and the request's body is in. */
  get finished(): boolean {
    return this.duration !== undefined && !this.#awaitsBody
  }

  get size(): number {
    return (this.body?.size ?? 0) + (this.responseBody?.size ?? 0)
  }

  /** The request again, as far as it was kept. */
  toIncomingRequest(body: BodyInput | undefined = this.body?.content): IncomingRequest {
    const { protocol, method, url, headers, anyOrigin } = this
    return new IncomingRequest({ protocol, method, url, headers, anyOrigin, body })
  }

  /** The same for a report, which must not judge a body by its start. */
  toExplainedRequest(): IncomingRequest {
    return this.toIncomingRequest(this.#awaitsBody || this.body?.truncated ? UNKNOWN_BODY : undefined)
  }

  /** Empty unless the request was unhandled. Worked out on first use. */
  nearMisses(): NearMiss[] {
    if (this.outcome !== 'unhandled' || !this.#explain) return []
    const found = this.#nearMisses ?? this.#explain(this.toExplainedRequest())
    if (!this.#awaitsBody) this.#nearMisses = found
    return found
  }

  enter(): void {
    if (this.place === 'before') this.scope.journal.add(this)
  }

  withdraw(): void {
    if (this.place === 'inside') this.scope.journal.clear((record) => record === this)
  }

  noteMiss(explain: (request: IncomingRequest) => NearMiss[]): void {
    this.outcome = 'unhandled'
    this.rule = undefined
    this.params = {}
    this.#explain = explain
    this.enter()
  }

  noteResponse({ status, statusText, headers }: ResponseHead, body: Content | null = null): void {
    this.response = { status, statusText, headers }
    if (body === null) return
    this.responseBody = this.place === 'inside' ? KeptBody.of(body, this.#limit) : LOST_BODY
    this.#grew(this.responseBody.size)
  }

  noteStreamedResponse(head: ResponseHead, decoded: boolean = false): BodySink {
    const kept = (this.responseBody = new KeptBody())
    this.noteResponse(head)
    this.responseDecoded = decoded
    return {
      write: (chunk): void => {
        if (this.place === 'inside') this.#grew(kept.add(chunk, this.#limit))
        else kept.truncated = true
      },
      end(): void {},
      fail: () => void (kept.truncated = true),
    }
  }

  finish(): void {
    if (this.duration !== undefined) return
    this.duration = realNow() - this.startedAt
    this.#announce()
  }

  get #limit(): number {
    return this.scope.journal.options.maxBodyBytes
  }

  #keepBody(body: NonNullable<IncomingRequest['body']>): void {
    if (this.scope.journal.options.maxEntries === 0) return void (this.body = LOST_BODY)
    const start = body.prefetch(this.#limit)
    if (!isPromise(start)) {
      this.body = KeptBody.of(start, this.#limit)
      return
    }
    const keep = (kept: KeptBody): void => {
      this.body = kept
      this.#awaitsBody = false
      this.#grew(kept.size)
      this.#announce()
    }
    this.#awaitsBody = true
    start.then(
      (content) => keep(KeptBody.of(content, this.#limit)),
      () => keep(LOST_BODY),
    )
  }

  #grew(bytes: number): void {
    if (this.place === 'inside') this.scope.journal.grow(bytes)
  }

  #announce(): void {
    if (this.finished && this.place !== 'before') this.scope.journal.announce(this)
  }
}
