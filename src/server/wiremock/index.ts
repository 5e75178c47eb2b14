import type { Environment } from '../../dialects/wiremock/environment.ts'
import { ExtensionError } from '../../dialects/wiremock/errors.ts'
import { parseHttpUrl, proxy } from '../../dialects/wiremock/proxy.ts'
import { compileStub, failure, type Stub } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import type { Miss } from '../../engine/exchange.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { printable } from '../../engine/misses/report.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { RuleSet } from '../../engine/rules/rule-set.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import type { AdminParts } from './admin/route.ts'
import { BodyFiles } from './body-files.ts'
import { MappingEditor } from './editor.ts'
import { nodeEnvironment } from './environment.ts'
import { MappingFiles } from './mapping-files.ts'
import { Recorder } from './recorder.ts'
import { localEventLog } from './serve-events.ts'
import type { WireMockSettings } from './settings.ts'
import type { Sharing } from './sharing.ts'
import type { MappingSource } from './source.ts'
import { MappingStore, type RankedStub } from './store.ts'
import { answerFromFiles, notFound } from './unmatched.ts'

export type { WireMockSettings }

export interface WireMockOptions extends WireMockSettings {
  /** Earlier ones win a tie, and new mappings are saved in the first that is a folder. */
  readonly sources: readonly MappingSource[]
  /** Its journal and its scenario states are the ones that the admin API shows. */
  readonly scope: Scope
  readonly report: (problem: string) => void
  readonly shutdown: () => void
  readonly sharing?: Sharing
}

export interface WireMockService {
  /** One object, which is kept current. */
  readonly rules: RuleSet
  readonly store: MappingStore
  admin(request: IncomingRequest): MaybePromise<Outcome>
  /** Nothing where the server is not being used as a WireMock. */
  unmatched(miss: Miss): MaybePromise<Outcome | undefined>
  /** There is a place to save new mappings. */
  readonly hasFolder: boolean
  reload(): void
  /** What is wrong with the files now. */
  problems(): string[]
}

/** Throws on the first file that is broken or that needs Java, since nobody would see a report. */
export function readMappingSource(source: MappingSource, settings: WireMockSettings): Handler[] {
  const bodyFiles = new BodyFiles([source.root])
  const environment = nodeEnvironment(settings, bodyFiles, (problem) => console.error(`[mockloom] ${problem}`))
  const files = new MappingFiles([{ source, bodyFiles, environment }])
  const stubs = files.scan()
  const [fatal] = [...files.errors(), ...files.warnings().filter(({ cause }) => cause instanceof ExtensionError)]
  if (fatal) throw fatal
  for (const { message } of files.warnings()) console.warn(message)
  return stubs
    .sort((a, b) => a.rank - b.rank)
    .map(({ stub }) => stub)
    .reverse()
}

export function openWireMock(options: WireMockOptions): WireMockService {
  const { sources, scope, proxyAll, shutdown, sharing } = options
  const roots = sources.map(({ root }) => root)
  const hasFolder = sources.some(({ isFile }) => !isFile)
  checkOptions(options, hasFolder)
  const report = (problem: string): void => options.report(`[mockloom] ${printable(problem)}`)
  const bodyFiles = new BodyFiles(roots, sharing?.files)
  const plain = nodeEnvironment(options, bodyFiles, report)
  const environment: Environment = {
    ...plain,
    send: (request, url, headers) => send(request, url, headers),
    defaultDelays: () => store.settings,
  }
  const files = new MappingFiles(
    sources.map((source) => {
      // Two roots may have body files of the same name, so each looks in its own first.
      const own = new BodyFiles([...new Set([source.root, ...roots])], sharing?.files)
      return {
        source,
        bodyFiles: own,
        environment: { ...environment, readFile: (name, whole) => own.read(name, whole) },
      }
    }),
  )

  let reported: ReadonlySet<string> | undefined
  const readFiles = (): RankedStub[] => {
    const stubs = files.scan()
    // A file that was named stops the start, as a broken one of any other kind does.
    const [fatal] = reported
      ? []
      : files.errors().filter(({ path }) => sources.some((source) => source.isFile && source.path === path))
    if (fatal) throw fatal
    const problems = files.problems()
    for (const problem of problems) if (!reported?.has(problem)) options.report(problem)
    reported = new Set(problems)
    return stubs
  }
  const compile = (mapping: Mapping): Stub => compileStub(mapping, environment)
  const store: MappingStore = new MappingStore(compile, readFiles)
  const editor = new MappingEditor(store, files, scope, compile)
  const recorder = new Recorder({ store, editor, bodyFiles, settings: options, report })
  const send = recorder.watch(plain.send)
  const log = sharing?.log ?? localEventLog(scope.journal)
  const parts: AdminParts = {
    scope,
    store,
    editor,
    bodyFiles,
    recorder,
    log,
    sharing,
    report,
    shutdown,
    hasFolder,
  }
  let admin: Promise<WireMockService['admin']> | undefined
  store.reload()

  return {
    rules: store.rules,
    store,
    async admin(request): Promise<Outcome> {
      admin ??= import('./admin/router.ts').then(({ adminRouter }) => adminRouter(parts, options))
      return (await admin)(request)
    },
    unmatched(miss): MaybePromise<Outcome | undefined> {
      if (proxyAll !== undefined && miss.request.protocol === 'http') {
        return proxy(miss.request, { baseUrl: proxyAll }, environment).then((response) => {
          miss.excuse()
          return respondWith(response)
        }, failure)
      }
      if (sources.length === 0 && store.size === 0) return undefined
      return answerFromFiles(miss.request, bodyFiles) ?? notFound(miss)
    },
    hasFolder,
    reload(): void {
      store.reload()
      sharing?.filesWereReloaded()
    },
    problems: () => [...(reported ?? [])],
  }
}

function checkOptions({ proxyAll, recordMappings, adminApiBasicAuth }: WireMockOptions, hasFolder: boolean): void {
  try {
    if (proxyAll !== undefined) parseHttpUrl(proxyAll)
  } catch (cause) {
    throw new TypeError(`[mockloom] --proxy-all is ${JSON.stringify(proxyAll)}. Give an http:// or https:// URL.`, {
      cause,
    })
  }
  if (recordMappings && !hasFolder)
    throw new TypeError('[mockloom] --record-mappings needs a folder to save in. Give one that has "mappings" in it.')
  if (adminApiBasicAuth?.includes(':') === false)
    throw new TypeError('[mockloom] --admin-api-basic-auth has no colon in it. Write it as user:password.')
}
