import type { Content } from '../http/bytes.ts'
import type { HeaderList } from '../http/headers.ts'
import type { Decide } from '../hub.ts'
import type { Outcome, ResponseHead } from '../outcome.ts'
import type { IncomingRequest } from '../http/request.ts'

export type XhrFailure = 'error' | 'timeout' | 'abort'

/** One `send()`. Each method fires its events before it returns, and does nothing once the request is over. */
export interface XhrCall {
  readonly xhr: XMLHttpRequest
  readonly method: string
  readonly url: URL
  readonly async: boolean
  readonly username?: string | null
  readonly password?: string | null
  /** What `setRequestHeader` was given, and the body's type. */
  readonly headers: HeaderList
  /** What `send` was given. */
  readonly body: unknown
  /** Aborts on `abort()`, a timeout or a new `open()`. */
  readonly signal: AbortSignal
  /** Ends the upload, if that has not happened, and enters `HEADERS_RECEIVED`. */
  head(head: ResponseHead, url?: string): void
  /** Enters `LOADING`. */
  write(chunk: Content): void
  /** Enters `DONE`. */
  end(): void
  /** A synchronous `send()` throws, with the message if there is one. */
  fail(type: XhrFailure, message?: string): void
}

export interface XhrOptions {
  readonly decide: Decide
  /**
   * Takes each request inside `send()`, in place of an answer in a later task. `answer()` asks `decide`, and
   * `answer(outcome)` does not. Either finishes the request before it returns, unless something has to be awaited.
   */
  readonly hold?: (call: XhrCall, request: IncomingRequest, answer: (outcome?: Outcome) => void) => void
  /** Hands a redirect to the client in place of following it. */
  readonly keepRedirects?: boolean
  /** What relative URLs are resolved against where there is no page. */
  readonly baseUrl?: string
  /** The clock of `timeout`, in place of real time. Gives the timer's cancellation. */
  readonly setTimer?: (callback: () => void, milliseconds: number) => () => void
  /** What a passthrough is sent with. Without it a passthrough is a network error. */
  readonly Real?: typeof XMLHttpRequest
}

/** An `XMLHttpRequest` class that needs no DOM. Each request has its instance in `description.native`. */
export type CreateXhrClass = (options: XhrOptions) => typeof XMLHttpRequest
