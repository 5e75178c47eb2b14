import { JOURNAL_LIMITS, type JournalLimits } from '../../engine/journal/journal.ts'
import { checkOptionGroup, describeStrayOption } from '../../engine/options.ts'
import type { Responder } from '../../engine/responder.ts'
import { preview } from '../../match/preview.ts'
import { type Excuse, missPolicy, type UnhandledOptions } from './unhandled.ts'

export interface ListenOptions extends UnhandledOptions {
  /** Picks MSW 3's side where it disagrees with MSW 2. */
  compat?: 'msw3'
  /** Replays mocked cookies. The default is to do so where there is a `document`. */
  cookieJar?: boolean
  journal?: JournalLimits
}

export const LISTEN_OPTIONS: readonly (keyof ListenOptions)[] = [
  'onUnhandledRequest',
  'onUnhandledFrame',
  'compat',
  'cookieJar',
  'journal',
]
/** `listen()` takes them too, since a project often gives one object to its server and its worker. */
const START_OPTIONS = ['mode', 'serviceWorker', 'quiet', 'waitUntilReady', 'findWorker']

/** Throws on a bad option before it changes anything. */
export function applyListenOptions(responder: Responder, options: ListenOptions, excuses?: Excuse): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(
      `[mockloom] The options are ${preview(options)}. Write them like \`{ onUnhandledRequest: 'error' }\`.`,
    )
  }
  const stray = describeStrayOption(options, [...LISTEN_OPTIONS, ...START_OPTIONS])
  if (stray) console.warn(`[mockloom] listen() or start() ${stray}`)
  const { compat, cookieJar, journal = {} } = options
  if (compat !== undefined && compat !== 'msw3') {
    throw new TypeError(`[mockloom] \`compat\` is ${preview(compat)}. Give 'msw3', or leave it out for MSW 1 and 2.`)
  }
  checkOptionGroup('journal', journal, JOURNAL_LIMITS, '{ maxEntries: 0 }')
  const onMiss = missPolicy(options, excuses)
  responder.root.journal.configure(journal)
  responder.settings = { compat, cookieJar, onMiss }
}
