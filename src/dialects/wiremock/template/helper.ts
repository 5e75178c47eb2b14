import { print } from './values.ts'

/** What a server or a caller lets templates know about the machine. */
export interface SystemValues {
  readonly hostname?: () => string
  /** An environment variable. `null` means that templates may not read it. */
  readonly read?: (key: string) => string | null | undefined
}

export interface BlockOptions {
  /** What `this` is inside. */
  readonly context?: unknown
  /** For `as |a b|`. */
  readonly parameters?: readonly unknown[]
  /** For `@index` and its kin. */
  readonly data?: Readonly<Record<string, unknown>>
}

export interface Call {
  readonly hash: Readonly<Record<string, unknown>>
  /** Absent unless the helper was used as a block. */
  readonly block?: (options?: BlockOptions) => string
  readonly otherwise: () => string
  /** Sets a variable for the rest of the template. */
  readonly assign: (name: unknown, value: unknown) => void
  readonly system: SystemValues
}

export type Helper = (given: readonly unknown[], call: Call) => unknown

export type Helpers = Readonly<Record<string, Helper>>

/** The text that a helper works on: its block, or else its argument. */
export function inputOf(argument: unknown, { block }: Call): string {
  return block ? block() : print(argument)
}
