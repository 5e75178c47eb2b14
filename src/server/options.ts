import type { JournalLimits } from '../engine/journal/journal.ts'
import type { Handler } from '../engine/rules/rule.ts'
import type { ForwardingOptions } from './remote/receiver.ts'
import type { WireMockSettings } from './wiremock/index.ts'

/** Named lists of handlers, of which one at a time is laid over all others. */
export type Presets = Readonly<Record<string, readonly Handler[]>>

/** JSON Server's settings. They apply to every `db.json` that is served. */
export interface JsonServerSettings {
  /** The name of a record's id field. `id` by default. */
  readonly id?: string
  /** What ends the name of a foreign key. `Id` by default. */
  readonly foreignKeySuffix?: string
  /** A JSON file of rewritten routes. */
  readonly routes?: string
  readonly readOnly?: boolean
  /** Milliseconds before each answer. */
  readonly delay?: number
}

export interface ReadMocksOptions extends JsonServerSettings, WireMockSettings {}

export interface AdminAccess {
  /** Once set, every request to the admin routes and the inspector needs `Authorization: Bearer TOKEN`. */
  readonly adminToken?: string
  /** Lets other machines use them with no token. */
  readonly openAdmin?: boolean
  /** Names besides the loopback ones by which they may be addressed. */
  readonly allowedHosts?: readonly string[]
}

export interface TlsOptions {
  /** In PEM form. */
  readonly key: string | Uint8Array
  readonly cert: string | Uint8Array
  /** Serves HTTPS here, and plain HTTP on the main port. Without it, the main port serves HTTPS. */
  readonly port?: number
}

export interface ServeOptions extends ReadMocksOptions, AdminAccess, ForwardingOptions {
  readonly handlers?: readonly Handler[]
  readonly presets?: Presets
  /** The preset to start with. */
  readonly preset?: string
  /** Mocks modules, WireMock folders or mapping files, `db.json` files and HAR files. Earlier ones are asked first. */
  readonly paths?: readonly string[]
  /** Reloads `paths` when they change. On by default. */
  readonly watch?: boolean
  /** 0, the default, takes a free one. */
  readonly port?: number
  /** 127.0.0.1 by default. */
  readonly host?: string
  /** Serves HTTPS and HTTP/2. */
  readonly tls?: TlsOptions
  /** Which pages may call the mocks: `'local'` (the default) for those on development hosts, `true` for all. */
  readonly cors?: boolean | 'local'
  /** Folders whose files answer before the mocks. */
  readonly static?: readonly string[]
  /** Modules that export Express-style middleware, as JSON Server takes them. */
  readonly middlewares?: readonly string[]
  /** Compresses answers of 1 KiB and more. On by default when a `db.json` is served. */
  readonly gzip?: boolean
  readonly journal?: JournalLimits
  /** A longer request body gets a 413. 64 MiB by default. */
  readonly maxBodyBytes?: number
  /** Longer request headers get a 431. 64 KiB by default. */
  readonly maxHeaderBytes?: number
  /** `redis://HOST:PORT`. All servers with the same store and prefix act as one. It needs the package `ioredis`. */
  readonly store?: string
  /** Starts every key in the store. `mockloom` by default. */
  readonly storePrefix?: string
  /** Told of reloads, of files that cannot be used, and of the store's outages. The default prints to standard error. */
  readonly onNotice?: (message: string) => void
}
