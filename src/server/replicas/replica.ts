import type { Decide } from '../../engine/hub.ts'
import type { JournalOptions } from '../../engine/journal/journal.ts'
import { type Outcome, respondWithJson } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import type { Handler, Rule } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { messageOf } from '../../match/message-of.ts'
import type { Catalogue } from '../catalogue.ts'
import type { ControlRoutes } from '../control-routes.ts'
import type { Observing } from '../inspector/routes.ts'
import type { ServeOptions } from '../options.ts'
import type { Steering } from '../steering-routes.ts'
import type { Sharing } from '../wiremock/sharing.ts'
import { readAddress, type StoreAddress } from './address.ts'
import { loadClient } from './connection.ts'
import { type Follower, Link, type Revision, StoreError, type Update } from './link.ts'
import { OutgoingJournal } from './outgoing-journal.ts'
import { ruleKeys } from './rule-keys.ts'
import { fileFields, presetFields, SharedConfig } from './shared-config.ts'
import { SharedJournal } from './shared-journal.ts'
import { SharedLedger } from './shared-ledger.ts'
import { checkShareable, refuseRecording } from './unshared.ts'

/** Marks an answer from a replica that may have missed a change. */
const STALE_HEADER = ['x-mockloom-stale', 'true'] as const
/** Admin requests that need no Redis, or that find out for themselves. */
const ADMIN_READ = /^GET |^POST \/(shutdown|mappings\/find-by-metadata|near-misses\/request)$/

/** One of several servers that act as one, through Redis. */
export class Replica {
  readonly address: StoreAddress
  readonly scope: Scope
  readonly #options: ServeOptions
  readonly #notify: (message: string) => void
  readonly #link: Link
  readonly #config: SharedConfig
  readonly #ledger: SharedLedger
  readonly #ownJournal: OutgoingJournal
  readonly #journal: SharedJournal
  /** Both are set by `join`, before anything uses them. */
  #catalogue!: Catalogue
  #keyOf!: (rule: Rule) => string | undefined
  /** Changes made in code, which may not be awaited. This replica's requests wait for them. */
  #changing: Promise<unknown> | undefined

  constructor(
    options: ServeOptions,
    handlers: readonly Handler[],
    journal: JournalOptions,
    notify: (message: string) => void,
  ) {
    const follower: Follower = {
      apply: (update) => this.#apply(update),
      fields: () => this.#config.fields,
      flush: async (send) => (await this.#ledger.flush(send)) && this.#ownJournal.flush(send),
    }
    this.address = readAddress(options.store, options.storePrefix)
    this.#options = options
    this.#notify = notify
    this.#link = new Link(loadClient(), this.address, follower, notify)
    this.#config = new SharedConfig(() => this.#catalogue, options.preset, notify)
    this.#ledger = new SharedLedger(this.#link, (rule) => this.#keyOf(rule))
    this.#ownJournal = new OutgoingJournal(journal)
    this.#journal = new SharedJournal(this.#link, this.#ownJournal)
    this.scope = new Scope({ handlers, journal: this.#ownJournal, ledger: this.#ledger })
  }

  /** Settles once it has caught up. */
  async join(catalogue: Catalogue): Promise<void> {
    checkShareable(catalogue, this.#options, this.#notify)
    this.#catalogue = catalogue
    this.#keyOf = ruleKeys(this.scope, catalogue)
    catalogue.wireMock.store.commit = (change) => this.#link.commit({ fields: this.#config.fieldsOf(change) })
    await this.#link.open()
  }

  async leave(): Promise<void> {
    await this.#changing
    await this.#link.close()
  }

  /** A replica whose lease has run out catches up before it answers. One that cannot says so in its answer. */
  keepingCurrent(next: Decide): Decide {
    const decideLater = async (request: IncomingRequest): Promise<Outcome> => {
      await this.#changing
      await this.#link.settle()
      const isStale = this.#link.problem !== undefined
      const outcome = await next(request)
      if (!isStale || outcome.type !== 'response') return outcome
      const { response } = outcome
      return { ...outcome, response: { ...response, ready: undefined, headers: [...response.headers, STALE_HEADER] } }
    }
    return (request) => (this.#link.isCurrent && !this.#changing ? next(request) : decideLater(request))
  }

  get steering(): Steering {
    const inBackground = (revision: Revision): void =>
      void this.#change(revision).catch((error: unknown) =>
        this.#notify(`[mockloom] The other replicas were not reset. ${messageOf(error)}`),
      )
    return {
      usePreset: (name) => {
        this.#catalogue.checkPreset(name)
        return this.#change({ fields: presetFields(name) })
      },
      clearJournal: () => this.#journal.remove(),
      reset: () =>
        this.#link.commit({
          fields: presetFields(undefined),
          clear: ['overrides', 'all-uses', 'scenarios', 'journal'],
        }),
      handlersWereReset: () =>
        inBackground({ fields: presetFields(undefined), clear: ['uses', 'scenarios', 'journal'] }),
      handlersWereRestored: () => inBackground({ clear: ['all-uses'] }),
    }
  }

  /** During an outage the inspector shows what this replica knows, and says so. */
  get observing(): Observing {
    const link = this.#link
    return {
      journalScope: (whole) => (link.problem === undefined || whole ? this.#journal.gather() : this.scope),
      refreshLedger: async () => {
        if (link.problem !== undefined) return
        await link.commit()
        await this.#ledger.refresh()
      },
      problems: () =>
        link.problem === undefined
          ? []
          : [`Redis at ${this.address.shown} cannot be used (${link.problem}). This page shows one replica only.`],
    }
  }

  get sharing(): Sharing {
    return {
      log: this.#journal,
      files: this.#config.files,
      putFile: (name, bytes) => this.#link.commit({ fields: fileFields(name, bytes) }),
      filesWereReloaded: () => this.#config.overruleFiles(),
      admit: async (line) => {
        refuseRecording(line)
        if (line === 'GET /scenarios') await this.#ledger.refresh()
        if (this.#link.problem !== undefined && !ADMIN_READ.test(line)) throw new StoreError(this.#link.problem)
      },
    }
  }

  get routes(): ControlRoutes {
    const { shown: store, prefix } = this.address
    return {
      'GET store': async () => respondWithJson(200, { store, prefix, replicas: await this.#link.countReplicas() }),
    }
  }

  #change(revision: Revision): Promise<void> {
    const done = this.#link.commit(revision)
    const changing = Promise.allSettled([this.#changing, done]).then(() => {
      if (this.#changing === changing) this.#changing = undefined
    })
    this.#changing = changing
    return done
  }

  #apply({ fields, whole, cleared, journalClearedAt }: Update): void {
    this.#config.apply(fields, whole)
    if (cleared.includes('journal')) this.#ownJournal.clearUpTo(journalClearedAt)
    if (cleared.includes('uses')) this.#ledger.reset()
    if (cleared.includes('all-uses')) this.scope.restore()
    if (cleared.includes('overrides')) {
      this.scope.endOngoing()
      this.scope.overrides = new RuleSet()
    }
  }
}
