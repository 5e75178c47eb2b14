import { createRequire } from 'node:module'
import { isIP, type Socket } from 'node:net'
import timers from 'node:timers'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import type { StoreAddress } from './address.ts'
import { channelFor, keysFor, type ScriptName, SCRIPTS } from './scripts.ts'

export type Argument = string | number

/** As much of ioredis as is used. Its own types would make everyone install it. */
interface Client {
  readonly stream?: Socket
  connect(): Promise<void>
  disconnect(): void
  on(event: 'error' | 'close' | 'message', listener: (error?: unknown) => void): void
  select(database: number): Promise<unknown>
  subscribe(channel: string): Promise<unknown>
  call(command: string, parameters: readonly Argument[]): Promise<unknown>
}

export type ClientClass = new (options: object) => Client

// Taken at load, before a test can fake it.
const { setImmediate: afterThisTurn } = timers

/** Silence is counted in ticks, so that a pause of this process is not blamed on Redis. */
const TICK_MS = 250
const SILENT_TICKS = 8
const SILENT_TICKS_WHILE_OPENING = 20

export function loadClient(): ClientClass {
  const load = createRequire(import.meta.url)
  try {
    load.resolve('ioredis')
  } catch {
    throw new Error(
      '[mockloom] --store needs the package ioredis, which is missing. Run: npm install --save-dev ioredis',
    )
  }
  return load('ioredis') as ClientClass
}

/** One life of a connection to Redis. It never queues or resends, so no script can run twice. */
export class Connection {
  readonly #commands: Client
  readonly #subscriber: Client
  readonly #address: StoreAddress
  readonly #keys: readonly Argument[]
  readonly #onEnd: (reason: string) => void
  readonly #digests = new Map<string, string>()
  readonly #waiting = new Set<(error: Error) => void>()
  #ending: string | undefined
  #stopWatching: (() => void) | undefined

  constructor(Redis: ClientClass, address: StoreAddress, onWake: () => void, onEnd: (reason: string) => void) {
    const { host, port, username, password, secure, prefix } = address
    const createClient = (): Client => {
      const client = new Redis({
        ...{ host, port, username, password },
        tls: secure ? { servername: isIP(host) ? undefined : host } : undefined,
        protocol: 2,
        lazyConnect: true,
        enableReadyCheck: false,
        enableOfflineQueue: false,
        autoResendUnfulfilledCommands: false,
        retryStrategy: () => null,
        disconnectTimeout: 0,
      })
      client.on('error', (error) => this.end(reasonOf(error)))
      client.on('close', () => this.end('the connection closed'))
      return client
    }
    const keys = keysFor(prefix)
    this.#address = address
    this.#keys = [keys.length, ...keys]
    this.#onEnd = onEnd
    this.#commands = createClient()
    this.#subscriber = createClient()
    this.#subscriber.on('message', onWake)
  }

  async open(): Promise<void> {
    const { database, prefix } = this.#address
    this.#watch(0, 0)
    await this.#await(Promise.all([this.#commands.connect(), this.#subscriber.connect()]))
    // The client's own option carries on in database 0 when the number is refused.
    if (database !== 0) await this.#await(this.#commands.select(database))
    const loading = Object.entries(SCRIPTS).map(async ([name, source]) =>
      this.#digests.set(name, (await this.#commands.call('script', ['load', source])) as string),
    )
    await this.#await(Promise.all([...loading, this.#subscriber.subscribe(channelFor(prefix))]))
  }

  /** Scripts run in the order of these calls. */
  run(script: ScriptName, parameters: readonly Argument[]): Promise<unknown> {
    const digest = this.#digests.get(script) ?? ''
    const { stream } = this.#commands
    // The claims of requests that arrive together go in one write, which spares both sides their system calls.
    if (stream && !stream.writableCorked) {
      stream.cork()
      afterThisTurn(() => stream.uncork())
    }
    return this.#await(this.#commands.call('evalsha', [digest, ...this.#keys, ...parameters]))
  }

  end(reason: string): void {
    if (this.#ending !== undefined) return
    this.#ending = reason
    this.#stopWatching?.()
    for (const client of [this.#commands, this.#subscriber]) {
      client.disconnect()
      client.stream?.destroy()
    }
    this.#onEnd(reason)
    for (const reject of this.#waiting) reject(new Error(reason))
  }

  /** The client's errors list the command's arguments, a password among them, so only their text is passed on. */
  #await(reply: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject)
      reply.then(
        (value) => {
          this.#waiting.delete(reject)
          resolve(value)
        },
        (error: unknown) => {
          this.#waiting.delete(reject)
          reject(new Error(this.#ending ?? reasonOf(error)))
        },
      )
    })
  }

  #watch(heard: number, silentTicks: number): void {
    this.#stopWatching = realTimeout(() => {
      const bytesRead = this.#commands.stream?.bytesRead ?? 0
      const limit = this.#digests.size === 0 ? SILENT_TICKS_WHILE_OPENING : SILENT_TICKS
      if (this.#waiting.size === 0 || bytesRead !== heard) this.#watch(bytesRead, 0)
      else if (silentTicks + 1 < limit) this.#watch(heard, silentTicks + 1)
      else this.end(`no answer for ${(limit * TICK_MS) / 1000} seconds`)
    }, TICK_MS)
  }
}

function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException
  if (/Please report this/.test(message)) return 'what answers there is no Redis'
  // A server that does not know AUTH quotes its arguments.
  return code ?? message.replace(/,? with args beginning with[^]*| script: [^]*/, '').replace(/\.$/, '')
}
