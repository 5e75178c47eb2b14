import type { Source } from '../../engine/hub.ts'
import type { JournalOptions } from '../../engine/journal/journal.ts'

export interface NockFiles {
  join(folder: string, name: string): string
  exists(path: string): boolean
  readJson(path: string): unknown
  /** All or nothing. */
  write(path: string, text: string): void
  open(path: string): AsyncIterable<Uint8Array>
}

/** What differs between Node and a browser. */
export interface NockPlatform {
  readonly sources: readonly Source[]
  readonly decompress?: JournalOptions['decompress']
  /** In a browser each of these throws. */
  readonly files: NockFiles
  environment(name: string): string | undefined
  assertionError(message: string): Error
  /** A value as JavaScript source. */
  inspect(value: unknown): string
  /** The same body as the platform's usual kind of stream. */
  streamOf(body: AsyncIterable<Uint8Array> | readonly Uint8Array[]): unknown
}
