import { preview } from '../../match/preview.ts'

/** Raise it with any change to the keys, or to what they hold. docs/replicas.md describes them. */
export const FORMAT_VERSION = '1'

const DEFAULT_PORT = 6379
const DEFAULT_PREFIX = 'mockloom'

/** Where the replicas meet. */
export interface StoreAddress {
  readonly host: string
  readonly port: number
  readonly secure: boolean
  readonly username: string | undefined
  readonly password: string | undefined
  readonly database: number
  readonly prefix: string
  /** The URL without its credentials: the only form that may be printed. */
  readonly shown: string
}

/** No message quotes the URL, since a mistyped one can have its password anywhere. */
export function readAddress(store: unknown, prefix: unknown = DEFAULT_PREFIX): StoreAddress {
  if (typeof prefix !== 'string' || !/^[\w.:-]{1,100}$/.test(prefix)) {
    throw new TypeError(
      `[mockloom] --store-prefix is ${preview(prefix)}. Give up to 100 letters, digits and the signs _ . : -`,
    )
  }
  const url = typeof store === 'string' && URL.canParse(store) ? new URL(store) : undefined
  if (
    !url ||
    !/^rediss?:$/.test(url.protocol) ||
    !url.hostname ||
    !/^(\/\d*)?$/.test(url.pathname + url.search + url.hash)
  )
    throw refusal()
  const port = url.port === '' ? DEFAULT_PORT : Number(url.port)
  const database = Number(url.pathname.slice(1))
  return {
    host: url.hostname.replace(/[[\]]/g, ''),
    port,
    secure: url.protocol === 'rediss:',
    username: decode(url.username),
    password: decode(url.password),
    database,
    prefix,
    shown: `${url.protocol}//${url.hostname}:${port}${database === 0 ? '' : `/${database}`}`,
  }
}

function decode(credential: string): string | undefined {
  try {
    return decodeURIComponent(credential) || undefined
  } catch {
    throw refusal()
  }
}

function refusal(): TypeError {
  return new TypeError(
    '[mockloom] --store is no Redis URL. Write it as redis://HOST:PORT, or in full as ' +
      'redis[s]://USER:PASSWORD@HOST:PORT/DATABASE, with any sign in the password percent-encoded.',
  )
}
