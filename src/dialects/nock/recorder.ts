import { joinHub } from '../../engine/hub.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { Responder } from '../../engine/responder.ts'
import { Scope } from '../../engine/scope.ts'
import { codeOf, definitionOf } from './recorded-call.ts'
import type { Registry } from './registry.ts'
import type { Definition, RecorderOptions } from './types.ts'

const SEPARATOR = '\n<<<<<<-- cut here -->>>>>>\n'
const UNBOUNDED = { maxEntries: Infinity, maxBodyBytes: Infinity, maxTotalBytes: Infinity }

/** A listener without rules: it lets requests out, and turns its journal into definitions or code. */
export class CallRecorder {
  readonly #registry: Registry
  #outputs: (string | Definition)[] = []
  #session: { readonly scope: Scope; readonly leave: Undo } | undefined

  constructor(registry: Registry) {
    this.#registry = registry
  }

  get isRecording(): boolean {
    return this.#session !== undefined
  }

  start(given: boolean | RecorderOptions = {}): void {
    if (this.#session) throw new Error('Nock recording already in progress')
    const options = typeof given === 'object' && given !== null ? given : { dont_print: given }
    const scope = new Scope({ journal: UNBOUNDED })
    scope.journal.subscribe((record) => {
      record.withdraw()
      if (this.#session?.scope === scope) this.#note(record, options)
    })
    const responder = new Responder(scope, { cookieJar: false, onMiss: () => PASSTHROUGH })
    this.#session = { scope, leave: joinHub(responder, this.#registry.platform.sources) }
    this.#registry.deactivate()
  }

  /** Gives the requests that were still running, which are not recorded. */
  stop(): JournalRecord[] {
    const session = this.#session
    this.#session = undefined
    session?.leave()
    return session?.scope.journal.records() ?? []
  }

  outputs(): (string | Definition)[] {
    return this.#outputs
  }

  clear(): void {
    this.#outputs = []
  }

  #note(record: JournalRecord, options: RecorderOptions): void {
    const { response } = record
    if (!response || record.protocol !== 'http' || record.responseBody?.truncated) return
    const { dont_print, output_objects, enable_reqheaders_recording = false, use_separator = true } = options
    const definition = definitionOf(record, response, enable_reqheaders_recording)
    const output = output_objects ? definition : codeOf(definition, this.#registry.platform)
    this.#outputs.push(output)
    if (dont_print) return
    const log = options.logging ?? console.log
    if (use_separator)
      log(SEPARATOR + (typeof output === 'string' ? output : JSON.stringify(output, null, 2)) + SEPARATOR)
    else log(output)
  }
}
