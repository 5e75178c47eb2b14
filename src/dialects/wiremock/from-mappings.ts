import { type Content, toBytes } from '../../engine/http/bytes.ts'
import { captureSite } from '../../engine/rules/declaration-site.ts'
import { type HeaderList, listHeaders, toFetchHeaders } from '../../engine/http/headers.ts'
import { BYPASS_MARK } from '../../engine/http/markers.ts'
import { andThen } from '../../engine/runtime/maybe-async.ts'
import { checkOptions } from '../../engine/options.ts'
import type { MockResponse } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { preview } from '../../match/preview.ts'
import type { Environment } from './environment.ts'
import { MappingError } from './errors.ts'
import { listMappings, readMapping } from './read-mapping.ts'
import { compileStub } from './stub.ts'
import { isTemplate } from './template/template.ts'
import type { Mapping, StubMapping } from './types.ts'

/** What a mappings file holds: one mapping, or several under `mappings`. */
export type MappingsFile = StubMapping | { readonly mappings: readonly StubMapping[] }

export type BodyFile = string | Uint8Array | ArrayBuffer

export interface MappingsOptions {
  /** Answer only requests to this origin, such as `https://api.test`. The default is any. */
  readonly origin?: string
  /** What `bodyFileName` refers to: the contents by name, or a function that gives them. */
  readonly files?:
    Readonly<Record<string, BodyFile>> | ((name: string) => BodyFile | undefined | Promise<BodyFile | undefined>)
  /** Renders every response as a template, not only those that list `response-template`. */
  readonly globalResponseTemplating?: boolean
}

/** Handlers for WireMock's stub mappings. Of two that match with the same priority, the later one answers. */
export function fromMappings(
  mappings: MappingsFile | readonly MappingsFile[],
  options: MappingsOptions = {},
): Handler[] {
  if (typeof mappings !== 'object' || mappings === null) {
    throw new TypeError(
      `[mockloom] fromMappings got ${preview(mappings)}. Give a mapping, a list of them or { mappings }. ` +
        'For a folder, use `readMocks(path)` from mockloom/server.',
    )
  }
  checkOptions('fromMappings', options, ['origin', 'files', 'globalResponseTemplating'], 'mappings, { origin }')
  const environment = environmentOf(options)
  const declaredAt = captureSite(fromMappings)
  let position = 0
  try {
    const all = listMappings(mappings).flatMap(([, file]) => listMappings(file))
    const stubs = all.map(([, value], index) => {
      position = index
      const mapping = readMapping(value)
      checkBodyFile(mapping, options)
      return compileStub(mapping, environment, { declaredAt })
    })
    return stubs.reverse()
  } catch (error) {
    if (!(error instanceof MappingError)) throw error
    throw new TypeError(`[mockloom] Mapping ${position + 1} of fromMappings(), ${error.message}`, { cause: error })
  }
}

function checkBodyFile({ response: { bodyFileName: name } }: Mapping, { files }: MappingsOptions): void {
  if (name === undefined || typeof files === 'function') return
  if (files && (isTemplate(name) || Object.hasOwn(files, name))) return
  throw new MappingError(
    '/response/bodyFileName',
    `there is no file ${JSON.stringify(name)}. Pass it in the \`files\` option, or load the folder with \`readMocks(path)\`.`,
  )
}

function environmentOf({ origin, files = {}, globalResponseTemplating }: MappingsOptions): Environment {
  if (origin !== undefined && !/^https?:\/\/[^/?#]+\/?$/i.test(origin))
    throw new TypeError(`[mockloom] The \`origin\` option is ${preview(origin)}. Give one such as https://api.test.`)
  const read = (name: string): ReturnType<Extract<typeof files, (name: string) => unknown>> => {
    if (typeof files !== 'function') return Object.hasOwn(files, name) ? files[name] : undefined
    // A templated name may hold a request's text, and the function may well join it to a folder.
    return /(^|[\\/])\.\.([\\/]|$)|^([\\/]|\w+:)/.test(name) ? undefined : files(name)
  }
  return {
    origin: origin && new web.URL(origin).origin,
    templating: globalResponseTemplating ? 'global' : 'local',
    system: {},
    readFile: (name) =>
      andThen(read(name), (file): Content | undefined => (typeof file === 'object' ? toBytes(file) : file)),
    send: sendWithFetch,
    report: (problem) => console.error(`[mockloom] ${problem}`),
  }
}

async function sendWithFetch(request: IncomingRequest, url: URL, given: HeaderList): Promise<MockResponse> {
  const ownedByFetch = /^(host|connection|keep-alive|content-length|transfer-encoding|expect|upgrade)$/i
  const headers = toFetchHeaders(given.filter(([name]) => !ownedByFetch.test(name)))
  headers.append('accept', BYPASS_MARK)
  const body = await request.body?.load()
  const response = await web.fetch(url.href, {
    method: request.method,
    headers,
    body: body?.length ? toBytes(body) : undefined,
    signal: request.signal,
    // A page may not look at a redirect, so there it is followed.
    redirect: 'document' in web ? 'follow' : 'manual',
  })
  return {
    status: response.status,
    statusText: response.statusText,
    // `fetch` has undone the encoding.
    headers: listHeaders(response.headers).filter(([name]) => !ownedByFetch.test(name) && name !== 'content-encoding'),
    body: response.body,
  }
}
