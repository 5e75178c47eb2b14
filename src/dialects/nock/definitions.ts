import { parseJsonOr } from '../../engine/http/body-parser.ts'
import { web } from '../../engine/runtime/platform.ts'
import { isRegExp } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { hasHeader, lowerCaseNames, type RawHeaders, toRawHeaders } from './headers.ts'
import { Interceptor } from './interceptor.ts'
import { parseOrigin } from './origin.ts'
import { checkStatus } from './playback.ts'
import type { Registry } from './registry.ts'
import { fromHex } from './request-body.ts'
import { NockScope } from './scope.ts'
import type { Definition, Options } from './types.ts'

export function readDefinitions({ platform }: Registry, path: string): Definition[] {
  const definitions = platform.files.readJson(path)
  if (Array.isArray(definitions)) return definitions as Definition[]
  throw new TypeError(
    `[mockloom] ${path}: a fixture is a list of calls, and this is ${preview(definitions)}. Record it again.`,
  )
}

/** One scope for each call. If any is broken, none is added. `file` is where they came from. */
export function defineScopes(registry: Registry, definitions: readonly Definition[], file?: string): NockScope[] {
  if (!Array.isArray(definitions)) {
    throw new TypeError(`[mockloom] nock.define got ${preview(definitions)}. Give a list of definitions.`)
  }
  const prepared = definitions.map((definition: Definition, index) => {
    const place = `${file ?? 'nock.define'}, call ${index + 1}`
    try {
      return prepare(registry, definition, place)
    } catch (cause) {
      if (file === undefined) throw cause
      const problem = (cause as Error).message.replace('[mockloom] ', '')
      throw new Error(`[mockloom] ${place}: ${problem}`, { cause })
    }
  })
  return prepared.map((register) => register())
}

function prepare(registry: Registry, definition: Definition, place: string): () => NockScope {
  if (typeof definition !== 'object' || definition === null) {
    throw new TypeError(
      `[mockloom] A definition is ${preview(definition)}. Give an object with scope, method and path.`,
    )
  }
  const { method, path, body, badheaders, filteringPath, filteringRequestBody } = definition
  if (!method) throw new Error('Method is required')
  // Whether a connection is kept says nothing about the request, and differs between versions of nock.
  const { connection, ...reqheaders } = lowerCaseNames(definition.reqheaders ?? {})
  const options = { badheaders, ...definition.options, ...(definition.reqheaders && { reqheaders }) } as Options
  const scope = new NockScope(registry, parseOrigin(originOf(definition), options), options)
  if (filteringPath) scope.filteringPath(filteringPath)
  if (filteringRequestBody) scope.filteringRequestBody(filteringRequestBody)
  const interceptor = new Interceptor(scope, path, method, body, undefined, () => place)
  const status = statusOf(definition)
  const headers = toRawHeaders(definition.rawHeaders)
  const response = responseOf(definition, headers)
  return () => interceptor.reply(status, response, headers)
}

function originOf({ scope, port }: Definition): string | RegExp | URL {
  if (port === undefined || isRegExp(scope)) return scope
  const url = new web.URL(scope)
  const stated = /^\w+:\/\/[^/]*:(\d+)(\/|$)/.exec(scope)?.[1]
  if (stated !== undefined && stated !== String(port)) {
    throw new Error('Mismatched port numbers in scope and port properties of nock definition.')
  }
  url.port = String(port)
  return url
}

function statusOf({ reply, status }: Definition): number {
  if (reply === undefined) return checkStatus(status ?? 200)
  const parsed = parseInt(reply, 10)
  if (Number.isNaN(parsed)) throw new Error('`reply`, when present, must be a numeric string')
  return parsed
}

function responseOf({ response, responseIsBinary }: Definition, headers: RawHeaders): unknown {
  if (!response) return ''
  if (typeof response !== 'string') return response
  if (!responseIsBinary) {
    return (hasHeader(headers, 'content-encoding') && fromHex(response)) || parseJsonOr(response, () => response)
  }
  const bytes = fromHex(response)
  if (bytes) return bytes
  throw new TypeError(
    `[mockloom] \`responseIsBinary\` is set, but ${preview(response)} is not hexadecimal. Record it again.`,
  )
}
