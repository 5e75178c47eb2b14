import type { FakeTimersLibrary } from './clock.ts'

/** What differs between Node and a browser. The entry supplies it. */
export interface Platform {
  /** Writes a value for a failure message. */
  readonly inspect: (value: unknown) => string
  readonly useColors: () => boolean
  /** Runs the callback of an `…Async` behaviour. */
  readonly defer: (callback: () => void) => void
  readonly warn: (message: string) => void
  readonly loadFakeTimers: () => FakeTimersLibrary
}

/** What the doubles of one sandbox share. */
export interface Context {
  readonly platform: Platform
  readonly snapshotArgs: boolean
  nextCallId: number
}

export type Callable = (this: unknown, ...args: unknown[]) => unknown

export type Members = Record<PropertyKey, unknown>
