export interface HarPair {
  name: string
  value: string
}

export interface HarRequest {
  method: string
  url: string
  httpVersion: string
  cookies: HarPair[]
  headers: HarPair[]
  queryString: HarPair[]
  postData?: { mimeType: string; text: string; _encoding?: 'base64'; _truncated?: true }
  headersSize: number
  bodySize: number
}

export interface HarResponse {
  /** 0 when no response came. */
  status: number
  statusText: string
  httpVersion: string
  cookies: HarPair[]
  headers: HarPair[]
  content: {
    size: number
    mimeType: string
    text: string
    encoding?: 'base64'
    /** The text is only the start of the body. */
    _truncated?: true
    /** The platform could not undo the `content-encoding`. */
    _compressed?: true
  }
  redirectURL: string
  headersSize: number
  bodySize: number
  /** The kind of fault, when no response came. */
  _error?: string
}

export interface HarEntry {
  startedDateTime: string
  time: number
  request: HarRequest
  response: HarResponse
  cache: object
  timings: { send: number; wait: number; receive: number }
  _outcome: 'mocked' | 'passthrough' | 'unhandled' | 'fault'
}

/** HAR 1.2, as `toHar()` writes it. `creator.version` is the version of our own fields, which start with `_`. */
export interface Har {
  log: { version: '1.2'; creator: { name: string; version: string }; entries: HarEntry[]; comment?: string }
}

/** Stands for a credential. It is ASCII, so that a client can send a replayed one back in a header. */
export const REDACTED = 'REDACTED'
