import type { Handler } from '../../engine/rules/rule.ts'
import type { Presets } from '../options.ts'

export type PathKind = 'module' | 'wiremock' | 'json-db' | 'har'

/** What one reading of a file gave. */
export interface Mocks {
  readonly kind: PathKind
  readonly handlers: readonly Handler[]
  readonly presets?: Presets
  /** A change to any of these calls for another reading. */
  readonly files: readonly string[]
  /** The files still hold what this reading has, as they do after its own save. */
  isCurrent?(): boolean
  /** A database's content now. */
  data?(): unknown
}

export interface Saving {
  readonly notify: (message: string) => void
}
