import type { Content } from '../../engine/http/bytes.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import type { MockResponse } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { SystemValues } from './template/helper.ts'
import type { DelayDistribution } from './types.ts'

/** A body file that is too large to hold for each request. */
export interface StreamedFile {
  readonly size: number
  open(): ReadableStream<Uint8Array>
}

/** What mappings need from the place where they run: a server, a test process or a page. */
export interface Environment {
  /** Confines the mappings to one origin. */
  readonly origin?: string
  /** `local` renders the responses that list `response-template`. */
  readonly templating: 'local' | 'global' | 'off'
  readonly system: SystemValues
  /** The mappings were parsed from text, so nobody holds a `jsonBody` that could still change or fail to be written. */
  readonly ownsMappings?: boolean
  /** Nothing when there is no such file. With `whole`, it is never streamed. */
  readFile(name: string, whole: boolean): MaybePromise<Content | StreamedFile | undefined>
  /** Really sends a request, past all mocks. `headers` are still the client's, with its `Host`. */
  send(request: IncomingRequest, url: URL, headers: HeaderList): Promise<MockResponse>
  /** Delays for the mappings that state none. */
  readonly defaultDelays?: () => Delays
  /** For what goes wrong after the response, where no client can be told. */
  report(problem: string): void
}

export interface Delays {
  readonly fixedDelay?: number
  readonly delayDistribution?: DelayDistribution
}
