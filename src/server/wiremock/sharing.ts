import type { Bytes } from '../../engine/http/bytes.ts'
import type { FileOverlay } from './body-files.ts'
import type { ServeEventLog } from './serve-events.ts'

/** What the admin API uses, in place of its own, on a server that is one of several. */
export interface Sharing {
  readonly log: ServeEventLog
  readonly files: FileOverlay
  /** No bytes delete the file. */
  putFile(name: string, bytes?: Bytes): Promise<void>
  filesWereReloaded(): void
  /** Runs before each route, with its method and path. It may refuse by throwing an `AnswerError`. */
  admit(line: string): Promise<void>
}
