import { randomUUID } from 'node:crypto'
import { AnswerError } from '../../dialects/wiremock/errors.ts'
import { realNow, realSleep, realTimeout } from '../../engine/runtime/real-time.ts'
import { messageOf } from '../../match/message-of.ts'
import { FORMAT_VERSION, type StoreAddress } from './address.ts'
import { type Argument, type ClientClass, Connection } from './connection.ts'
import { mapOfPairs, type ScriptName } from './scripts.ts'

/** A change waits at most this long for a replica that has gone silent. */
const LEASE_MS = 3000
/** A replica gives up its lease before Redis does, in case their clocks run at different speeds. */
const LEASE_MARGIN_MS = 100
const BEAT_MS = 250
/** A read of the journal makes every replica send at once, so this bounds only what a crash can lose. */
const BATCH_MS = 1000
const LONGEST_POLL_MS = 50

const PARTS = ['journal', 'uses', 'all-uses', 'scenarios', 'overrides'] as const

export type Part = (typeof PARTS)[number]

/** Fields of the shared configuration. An empty value stands for none. */
export type Fields = ReadonlyMap<string, string>

export interface Revision {
  readonly fields?: Fields
  readonly clear?: readonly Part[]
}

export interface Update {
  readonly fields: Fields
  /** `fields` has all that there is, not only what has changed. */
  readonly whole: boolean
  readonly cleared: readonly Part[]
  /** By this process's clock, and if anything a little late. */
  readonly journalClearedAt: number
}

/** Runs a script for a batch. False means that Redis refused it, since a clearing has overtaken it. */
export type SendBatch = (script: ScriptName, parameters: readonly Argument[]) => Promise<boolean>

/** The part of a replica that the link keeps current. */
export interface Follower {
  apply(update: Update): void
  /** What to put back into a Redis that has lost everything. */
  fields(): Fields
  /** Sends what has gathered here. False if some of it has to be sent again. */
  flush(send: SendBatch): Promise<boolean>
}

type SyncReply = [version: string, time: number, state: string[], whole: 0 | 1, fields: string[]]

/** A 503. It leaves out the address, since any client may read it. */
export class StoreError extends AnswerError {
  constructor(reason: string) {
    super(
      503,
      `Redis, where the replicas keep their shared state, cannot be used (${reason}). Try again once it is back.`,
    )
  }
}

/**
 * Keeps one replica in step with the rest. Each beat renews its lease and brings it every change so far, and a change
 * is done once each replica has confirmed it or lost its lease. So a replica that holds a lease has missed nothing.
 */
export class Link {
  /** Why Redis cannot be used. Nothing while it can. */
  problem: string | undefined = 'not connected yet'
  readonly #id = randomUUID()
  readonly #Redis: ClientClass
  readonly #address: StoreAddress
  readonly #follower: Follower
  readonly #notify: (message: string) => void
  #connection: Connection | undefined
  #phase: 'joining' | 'following' | 'closed' = 'joining'
  #following: Promise<void> | undefined
  /** Names one life of the data in Redis. Revisions of different epochs cannot be compared. */
  #epoch = ''
  #revision = 0
  /** The revision that is in force here, with all that was answered before it sent. -1 on a new connection. */
  #confirmed = -1
  #leaseEnd = 0
  #nextBatchAt = 0
  #woken = false
  #endNap: (() => void) | undefined
  #awaitingBeat: (() => void)[] = []

  constructor(Redis: ClientClass, address: StoreAddress, follower: Follower, notify: (message: string) => void) {
    this.#Redis = Redis
    this.#address = address
    this.#follower = follower
    this.#notify = notify
  }

  get isCurrent(): boolean {
    return realNow() < this.#leaseEnd
  }

  /** Catches up, and then follows until `close`. */
  async open(): Promise<void> {
    try {
      await this.#beat(await this.#connect())
    } catch (error) {
      const reason = messageOf(error)
      this.#connection?.end(reason)
      const advice = /^E[A-Z_]{4,}$|^no answer/.test(reason)
        ? 'Start it, or correct --store.'
        : 'Check --store and --store-prefix.'
      throw new Error(`[mockloom] Redis at ${this.#address.shown} cannot be used (${reason}). ${advice}`, {
        cause: error,
      })
    }
    this.#phase = 'following'
    this.#following = this.#follow()
  }

  async close(): Promise<void> {
    this.#phase = 'closed'
    if (this.problem !== undefined) this.#connection?.end('the server has closed')
    this.#wake()
    await this.#following
  }

  /** Settles once this replica is current, or knows that it cannot be. */
  async settle(): Promise<void> {
    while (!this.isCurrent && this.problem === undefined) await this.#nextBeat()
  }

  async run(script: ScriptName, parameters: readonly Argument[] = []): Promise<unknown> {
    if (this.problem !== undefined || !this.#connection) throw new StoreError(this.problem ?? 'not connected')
    try {
      return await this.#connection.run(script, parameters)
    } catch (error) {
      throw new StoreError(messageOf(error))
    }
  }

  /** Settles once every live replica honours the revision, and has sent all that it answered before. */
  async commit({ fields = new Map(), clear = [] }: Revision = {}): Promise<void> {
    const epoch = this.#epoch
    const revision = (await this.run('commit', [epoch, 'change', clear.join(' '), ...[...fields].flat()])) as number
    const checkEpoch = (): void => {
      if (this.problem !== undefined) throw new StoreError(this.problem)
      if (this.#epoch !== epoch) throw new StoreError('it has just lost its data')
    }
    if (revision === 0) {
      await this.#nextBeat()
      return this.commit({ fields, clear })
    }
    for (; this.#revision < revision; checkEpoch()) await this.#nextBeat()
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_POLL_MS)) {
      const [, waitedFor] = (await this.run('census', [revision])) as [number, number]
      checkEpoch()
      if (waitedFor === 0) return
      await realSleep(pause)
    }
  }

  async countReplicas(): Promise<number> {
    return ((await this.run('census', [-1])) as [number])[0]
  }

  async #connect(): Promise<Connection> {
    this.#confirmed = -1
    this.#connection = new Connection(
      this.#Redis,
      this.#address,
      () => this.#wake(),
      (reason) => this.#lose(reason),
    )
    await this.#connection.open()
    return this.#connection
  }

  async #follow(): Promise<void> {
    for (let connection = this.#connection; this.#phase !== 'closed'; await this.#nap()) {
      try {
        await this.#beat((connection ??= await this.#connect()))
      } catch (error) {
        this.#connection?.end(messageOf(error))
        connection = undefined
        this.#woken = false
      }
    }
    // What cannot be sent now is lost as it would be in a crash, and the lease runs out by itself.
    if (this.problem === undefined) await this.#leave(this.#connection as Connection).catch(() => {})
    this.#connection?.end('the server has closed')
  }

  async #leave(connection: Connection): Promise<void> {
    this.#nextBatchAt = 0
    await this.#beat(connection)
    await connection.run('leave', [this.#id])
  }

  async #beat(connection: Connection): Promise<void> {
    this.#woken = false
    const confirmed = this.#confirmed
    const sentAt = realNow()
    // A Redis that was restarted from an older copy has the same epoch, so a new connection reads everything.
    const since = confirmed < 0 ? -1 : this.#revision
    const parameters = [this.#id, this.#epoch, since, confirmed, LEASE_MS, randomUUID()]
    const [version, time, listed, whole, fields] = (await connection.run('sync', parameters)) as SyncReply
    if (version !== FORMAT_VERSION) {
      const found = JSON.stringify(version.slice(0, 20))
      throw new Error(
        `the keys under its prefix are in format ${found}, and this mockloom knows only format ${FORMAT_VERSION}`,
      )
    }
    const state = mapOfPairs(listed)
    const epoch = state.get('epoch') as string
    if (epoch !== this.#epoch && this.#epoch !== '') {
      await this.#refill(connection, epoch)
      return this.#beat(connection)
    }

    const numberAt = (name: string): number => Number(state.get(name) ?? 0)
    this.#follower.apply({
      fields: mapOfPairs(fields),
      whole: whole === 1,
      cleared: this.#epoch === '' ? [] : PARTS.filter((part) => numberAt(`cleared:${part}`) > this.#revision),
      journalClearedAt: realNow() - (time - numberAt('journal-cleared-at')) + 1,
    })
    this.#epoch = epoch
    this.#revision = numberAt('revision')

    const send: SendBatch = async (script, batch) => (await connection.run(script, [this.#revision, ...batch])) === 1
    if (this.#confirmed !== this.#revision || sentAt >= this.#nextBatchAt) {
      this.#nextBatchAt = sentAt + BATCH_MS
      if (await this.#follower.flush(send)) this.#confirmed = this.#revision
    }
    if (confirmed !== this.#revision) this.#woken = true
    this.#leaseEnd = sentAt + LEASE_MS - LEASE_MARGIN_MS
    if (this.problem !== undefined && this.#phase === 'following')
      this.#notify(`[mockloom] Redis at ${this.#address.shown} is back, and this replica has caught up.`)
    this.problem = undefined
    this.#endBeat()
  }

  /** Only the first replica to try has any effect. */
  async #refill(connection: Connection, epoch: string): Promise<void> {
    this.#leaseEnd = 0
    await connection.run('commit', [epoch, 'refill', '', ...[...this.#follower.fields()].flat()])
    this.#epoch = epoch
    this.#revision = 0
    this.#confirmed = -1
    this.#notify(
      `[mockloom] Redis at ${this.#address.shown} has lost its data. The replicas have put back the mappings, files, ` +
        'settings and preset. Scenarios, use counts and the journal start afresh.',
    )
  }

  #lose(reason: string): void {
    if (this.problem === undefined && this.#phase === 'following') {
      this.#notify(
        `[mockloom] Redis at ${this.#address.shown} cannot be used (${reason}). ` +
          'Until it is back, stateless mocks are served, and stateful ones and admin writes get a 503.',
      )
    }
    this.problem = reason
    this.#leaseEnd = 0
    this.#endBeat()
  }

  #nextBeat(): Promise<void> {
    if (this.problem !== undefined) return Promise.resolve()
    this.#wake()
    return new Promise((resolve) => this.#awaitingBeat.push(resolve))
  }

  #endBeat(): void {
    for (const resolve of this.#awaitingBeat.splice(0)) resolve()
  }

  #wake(): void {
    this.#woken = true
    this.#endNap?.()
  }

  #nap(): Promise<void> {
    if (this.#woken || this.#phase === 'closed') return Promise.resolve()
    return new Promise((resolve) => {
      const cancel = realTimeout(resolve, BEAT_MS)
      this.#endNap = () => resolve(cancel())
    })
  }
}
