import { existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { FileError, readFile, readJsonFile } from '../files/read-json.ts'
import { isRecord } from '../match/kind.ts'
import type { ServeOptions, TlsOptions } from '../server/options.ts'
import { findMappingSource } from '../server/wiremock/source.ts'
import {
  describeFlags,
  type Flags,
  type FlagValues,
  parseFlags,
  toggle,
  UsageError,
  valued,
  wholeNumber,
} from './flags.ts'
import { settingsFromFlags, WIREMOCK_FLAGS } from './wiremock-flags.ts'

const GENERAL_FLAGS: Flags = {
  port: valued('N', 'The port; 0 takes any free one (3000, or 8080 for WireMock)', { short: 'p' }),
  host: valued('ADDRESS', 'The address to listen on (127.0.0.1)', { short: 'H', aliases: ['bind-address'] }),
  preset: valued('NAME', 'Start with this preset'),
  verbose: toggle('Log each request, and why a miss missed', { aliases: ['log'] }),
  quiet: toggle('Print errors only', { short: 'q' }),
  'no-watch': toggle('Do not reload files when they change'),
  watch: toggle(undefined, { short: 'w' }),
  cert: valued('FILE', 'Serve HTTPS and HTTP/2 with this certificate (PEM)'),
  key: valued('FILE', "The certificate's private key (PEM)"),
  'https-port': valued('N', 'Serve HTTPS here, and plain HTTP on --port'),
  cors: toggle('Let pages of any origin call the mocks, not only local ones', { aliases: ['enable-stub-cors'] }),
  'no-cors': toggle('Add no CORS headers', { aliases: ['nc'] }),
  'admin-token': valued('TOKEN', 'Ask for this at the admin routes (or MOCKLOOM_ADMIN_TOKEN)'),
  'open-admin': toggle('Let other machines use the admin routes with no token'),
  'allow-host': valued('NAME', 'Another name under which the admin routes answer', { multiple: true }),
  'max-body-bytes': valued('N', 'Refuse longer request bodies (67108864)'),
  'max-header-bytes': valued('N', 'Refuse longer request headers (65536)'),
  'journal-entries': valued('N', 'How many requests the journal keeps (1000)', {
    aliases: ['max-request-journal-entries'],
  }),
  'no-request-journal': toggle('Keep no journal'),
  store: valued('URL', 'Act as one with all servers on this Redis (or MOCKLOOM_STORE)'),
  'store-prefix': valued('TEXT', 'What starts their keys there (mockloom)'),
  workers: valued('N', 'Serve the port from this many processes; needs --store'),
  help: toggle('Show this', { short: 'h' }),
}

const JSON_SERVER_FLAGS: Flags = {
  routes: valued('FILE', 'Rewritten routes', { short: 'r' }),
  middlewares: valued('FILE', 'A module of Express-style middleware', { short: 'm', multiple: true }),
  static: valued('FOLDER', 'Serve these files too (./public, if there is one)', { short: 's', multiple: true }),
  'read-only': toggle('Refuse writes', { aliases: ['ro'] }),
  'no-gzip': toggle('Do not compress', { aliases: ['ng'] }),
  snapshots: valued('FOLDER', 'Save a copy of the data here when "s" and Enter is typed', { short: 'S' }),
  delay: valued('MS', 'Wait before each answer', { short: 'd' }),
  id: valued('NAME', 'The id field (id)', { short: 'i' }),
  foreignKeySuffix: valued('TEXT', 'What ends a foreign key (Id)', { aliases: ['fks', 'foreign-key-suffix'] }),
  config: valued('FILE', 'Flags as JSON (./json-server.json, if there is one)', { short: 'c' }),
}

const WIREMOCK_FOLDER_FLAGS: Flags = {
  'root-dir': valued('FOLDER', 'The same as giving the folder as a PATH'),
  ...WIREMOCK_FLAGS,
}

const FLAGS: Flags = { ...GENERAL_FLAGS, ...JSON_SERVER_FLAGS, ...WIREMOCK_FOLDER_FLAGS }

export const SERVE_FLAGS_HELP: string = `${describeFlags(GENERAL_FLAGS)}

For a db.json, as in JSON Server:
${describeFlags(JSON_SERVER_FLAGS)}

For a WireMock folder, as in WireMock:
${describeFlags(WIREMOCK_FOLDER_FLAGS)}`

export interface ServeCommandLine {
  readonly options: ServeOptions
  readonly help: boolean
  readonly verbose: boolean
  readonly quiet: boolean
  readonly snapshots: string | undefined
  readonly workers: number
}

/** `options.port` is absent unless it was given. */
export function readServeFlags(argv: readonly string[], maxWorkers: number = 1): ServeCommandLine {
  const { values: given, positionals } = parseFlags(spreadMiddlewares(argv), FLAGS)
  // JSON Server takes these from the working folder unasked.
  const forDatabase = (name: string): boolean =>
    existsSync(name) && !given.help && positionals.some((path) => path.endsWith('.json') && !findMappingSource(path))
  const configFile =
    (given.config as string | undefined) ?? (forDatabase('json-server.json') ? 'json-server.json' : undefined)
  const values = { ...(configFile === undefined ? {} : readConfig(configFile)), ...given }
  const text = (name: string): string | undefined => values[name] as string | undefined
  const list = (name: string): string[] | undefined => values[name] as string[] | undefined
  const store = text('store') ?? (process.env.MOCKLOOM_STORE || undefined)
  const workers = readWorkers(values, store, maxWorkers)
  const usesThisFolder = positionals.length === 0 && (values['record-mappings'] === true || existsSync('mappings'))
  const rootDir = text('root-dir') ?? (usesThisFolder ? '.' : undefined)
  // WireMock makes its folder, and a first recording relies on that.
  if (rootDir !== undefined && !values.help && !existsSync(join(rootDir, '__files')))
    mkdirSync(join(rootDir, 'mappings'), { recursive: true })

  const options: ServeOptions = {
    ...settingsFromFlags(values),
    paths: rootDir === undefined ? positionals : [...positionals, rootDir],
    port: wholeNumber(values, 'port'),
    host: text('host'),
    preset: text('preset'),
    watch: !values['no-watch'] && values.watch !== false,
    tls: readTls(values),
    cors: values['no-cors'] ? false : ((values.cors as boolean | undefined) ?? 'local'),
    adminToken: text('admin-token') ?? (process.env.MOCKLOOM_ADMIN_TOKEN || undefined),
    openAdmin: values['open-admin'] === true,
    allowedHosts: list('allow-host'),
    maxBodyBytes: wholeNumber(values, 'max-body-bytes'),
    maxHeaderBytes: wholeNumber(values, 'max-header-bytes'),
    journal: { maxEntries: values['no-request-journal'] ? 0 : wholeNumber(values, 'journal-entries') },
    store,
    storePrefix: text('store-prefix'),
    routes: text('routes'),
    middlewares: list('middlewares'),
    static: list('static') ?? (forDatabase('public') ? ['public'] : undefined),
    readOnly: values['read-only'] === true,
    gzip: values['no-gzip'] ? false : undefined,
    delay: wholeNumber(values, 'delay'),
    id: text('id'),
    foreignKeySuffix: text('foreignKeySuffix'),
  }
  return {
    options,
    help: values.help === true,
    verbose: values.verbose === true,
    quiet: values.quiet === true,
    snapshots: text('snapshots'),
    workers,
  }
}

function readWorkers(values: FlagValues, store: string | undefined, most: number): number {
  const workers = wholeNumber(values, 'workers') ?? 1
  if (workers === 1) return workers
  if (most === 1) throw new UsageError('--workers is for "mockloom serve" only.')
  if (workers < 1 || workers > most) throw new UsageError(`--workers is ${workers}. Give a number from 1 to ${most}.`)
  if (store === undefined)
    throw new UsageError(
      'Workers share their mappings, scenarios and journal through Redis. Add --store redis://HOST:PORT.',
    )
  if (values.snapshots !== undefined)
    throw new UsageError('--snapshots reads the terminal, which workers cannot share. Leave it out.')
  return workers
}

/** JSON Server takes `--middlewares a.js b.js` as two of them. */
function spreadMiddlewares(argv: readonly string[]): string[] {
  let listed = -1
  return argv.flatMap((word) => {
    if (word === '-m' || word === '--middlewares') listed = 0
    else if (listed === -1 || !/^[^-].*\.[cm]?[jt]s$/.test(word)) listed = -1
    else if (listed++ > 0) return ['--middlewares', word]
    return [word]
  })
}

function readConfig(path: string): FlagValues {
  const config = readJsonFile(path)
  if (!isRecord(config)) throw new FileError(path, 'it holds no JSON object. Write it like { "port": 3000 }.')
  const words = Object.entries(config).flatMap(([key, value]) => {
    const name = key in FLAGS ? key : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    return [value].flat().map((one) => `--${name}=${String(one)}`)
  })
  try {
    return parseFlags(words, FLAGS).values
  } catch (error) {
    throw new FileError(path, (error as Error).message)
  }
}

function readTls(values: FlagValues): TlsOptions | undefined {
  const { cert, key } = values
  const port = wholeNumber(values, 'https-port')
  if (cert === undefined && key === undefined && port === undefined) return undefined
  if (typeof cert !== 'string' || typeof key !== 'string')
    throw new UsageError('HTTPS needs both --cert FILE and --key FILE, in PEM form.')
  return { cert: readFile(cert), key: readFile(key), port }
}
