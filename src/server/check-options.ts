import { checkOptions } from '../engine/options.ts'
import { isRecord } from '../match/kind.ts'
import { preview } from '../match/preview.ts'
import type { ServeOptions } from './options.ts'

const KINDS = {
  list: { wanted: 'an array', fits: Array.isArray },
  texts: {
    wanted: 'an array of strings',
    fits: (value: unknown) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  },
  text: { wanted: 'a string', fits: (value: unknown) => typeof value === 'string' },
  flag: { wanted: 'true or false', fits: (value: unknown) => typeof value === 'boolean' },
  amount: { wanted: 'a number from 0 up', fits: (value: unknown) => typeof value === 'number' && value >= 0 },
  object: { wanted: 'an object', fits: isRecord },
  function: { wanted: 'a function', fits: (value: unknown) => typeof value === 'function' },
}

/** An option without a kind is checked where it is used. */
const OPTIONS: Readonly<Record<keyof ServeOptions, keyof typeof KINDS | undefined>> = {
  handlers: 'list',
  presets: undefined,
  preset: 'text',
  paths: 'texts',
  watch: 'flag',
  port: undefined,
  host: 'text',
  tls: 'object',
  cors: undefined,
  static: 'texts',
  middlewares: 'texts',
  gzip: 'flag',
  journal: 'object',
  maxBodyBytes: 'amount',
  maxHeaderBytes: 'amount',
  store: undefined,
  storePrefix: undefined,
  onNotice: 'function',
  onUnhandledRequest: undefined,
  adminToken: 'text',
  openAdmin: 'flag',
  allowedHosts: 'texts',
  id: 'text',
  foreignKeySuffix: 'text',
  routes: 'text',
  readOnly: 'flag',
  delay: 'amount',
  globalResponseTemplating: 'flag',
  disableResponseTemplating: 'flag',
  permittedSystemKeys: 'texts',
  proxyAll: 'text',
  recordMappings: 'flag',
  matchHeaders: 'texts',
  preserveHostHeader: 'flag',
  proxyTimeout: 'amount',
  allowProxyTargets: 'texts',
  denyProxyTargets: 'texts',
  trustAllProxyTargets: 'flag',
  trustProxyTarget: 'texts',
  adminApiBasicAuth: 'text',
  adminApiRequireHttps: 'flag',
}

/** A misspelt option would start a server that lacks its mocks, or its protection. */
export function checkServeOptions(options: ServeOptions): void {
  const example = typeof options === 'string' ? `{ paths: [${preview(options)}] }` : '{ handlers }'
  checkOptions('serve', options, Object.keys(OPTIONS), example)
  for (const [name, value] of Object.entries(options)) {
    const kind = OPTIONS[name as keyof ServeOptions]
    if (kind === undefined || value === undefined || KINDS[kind].fits(value)) continue
    // A secret stays out of the logs.
    const given = name.startsWith('admin') ? 'of another type' : preview(value)
    throw new TypeError(`[mockloom] \`${name}\` is ${given}. Give ${KINDS[kind].wanted}.`)
  }
  if (options.store === undefined && options.storePrefix !== undefined)
    throw new TypeError('[mockloom] --store-prefix has no effect alone. Add --store redis://HOST:PORT.')
  if (options.adminToken !== undefined && options.adminApiBasicAuth !== undefined) {
    throw new TypeError(
      '[mockloom] --admin-token and --admin-api-basic-auth both need the Authorization header. Give one of them.',
    )
  }
}
