import type { Bytes, Content } from '../../engine/http/bytes.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import type { ResponseHead } from '../../engine/outcome.ts'
import type { FetchSettings } from '../../engine/http/request.ts'

/**
 * The version of everything in this file. Users keep a copy of the worker script, so raise it only for a change
 * that an older script cannot live with. Both sides ignore a message or a field that they do not know.
 */
export const PROTOCOL = 1

/** A page that is mocking holds a Web Lock named `PREFIX clientId anything`. It outlives a stopped worker. */
export const LOCK_PREFIX = 'mockloom-page-1'

/**
 * What a page posts to the worker itself, with a port for the `Greeting`. `hello` and its answer are the same in
 * every protocol version. `start` says that the page's lock is in place. Any of them keeps the worker awake.
 */
export interface Call {
  readonly mockloom: 'hello' | 'start'
}

export interface Greeting {
  readonly protocol: number
  /** The caller's own id, which a page has no other way to learn. */
  readonly clientId: string
}

/** What the worker posts to a page, with the port that carries all the messages below. */
export const CONNECT = 'mockloom-connect-1'

export interface RequestMessage {
  readonly type: 'request'
  readonly method: string
  readonly url: string
  readonly headers: HeaderList
  readonly body: Bytes | undefined
  readonly settings: FetchSettings
}

/** A frame or a Web Worker that started no mocking itself. */
export interface Guest {
  readonly id: string
  readonly url: string
  readonly isFrame: boolean
}

/** Messages about one request or one roll call share an `id`. */
export type Numbered<Message> = Message & { readonly id: number }

export type ToPage =
  | RequestMessage
  /** Asks for the next `chunk` of a streamed response. */
  | { readonly type: 'pull' }
  /** The client has given up. */
  | { readonly type: 'cancel' }
  /** What the real server did with a request that passed through. */
  | { readonly type: 'real-head'; readonly head: ResponseHead }
  | { readonly type: 'real-chunk'; readonly chunk: Bytes }
  | { readonly type: 'real-end' }
  | { readonly type: 'real-fail'; readonly message: string }
  /** The worker holds this Web Lock until the browser stops it, and its open requests with it. */
  | { readonly type: 'alive'; readonly lock: string }
  /** Asks for a `claim`. */
  | { readonly type: 'roll-call'; readonly guest: Guest }
  /** The page is to claim this guest in later roll calls, when the worker has forgotten why. */
  | { readonly type: 'adopt'; readonly guest: Guest }

export type ToWorker =
  | {
      readonly type: 'response'
      readonly head: ResponseHead
      readonly body: Content | null
      readonly streamed: boolean
    }
  /** No chunk means the end. */
  | { readonly type: 'chunk'; readonly chunk: Bytes | undefined }
  /** `headers` is there when they have changed. */
  | { readonly type: 'pass'; readonly headers?: HeaderList; readonly watched?: boolean }
  /** A network error, in place of a response or a chunk. */
  | { readonly type: 'fail' }
  /** How many frames deep the guest lies within the page. Absent when it is not the page's. */
  | { readonly type: 'claim'; readonly depth: number | undefined }
