import { groupByName } from '../../engine/http/body-parser.ts'
import { byteLength, toBase64, toBytes } from '../../engine/http/bytes.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { decodeComponent } from '../../engine/url/encoding.ts'
import { isRecord, isRegExp, kindOf } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { asText, parseFields } from './data-matching.ts'
import { hasHeader, lowerCaseNames, pairsOf, type RawHeaders, toRawHeaders, withDefaults } from './headers.ts'
import { InterceptorRule } from './interceptor-rule.ts'
import { splitTarget } from './origin.ts'
import { checkStatus, type Reply, type ReplyFunction } from './playback.ts'
import { settleBody, toContent } from './reply-body.ts'
import type { HeaderDemand, NockScope } from './scope.ts'
import type { Options, PathMatcher } from './types.ts'

type QueryTest = (query: object) => unknown

/** One expected request and its reply. The public fields have nock's names, since suites and plug-ins read them. */
export class Interceptor {
  readonly scope: NockScope
  readonly method: string
  readonly uri: PathMatcher
  readonly basePath: string | RegExp
  /** With the scope's path before it, and without a query. */
  readonly path: PathMatcher
  readonly _key: string
  readonly _requestBody: unknown
  readonly options: Options
  readonly reqheaders: Record<string, unknown>
  readonly interceptorMatchHeaders: HeaderDemand[] = []
  queries: Record<string, unknown> | QueryTest | true | null = null
  optional = false
  statusCode: number | null = null
  rawHeaders: RawHeaders = []
  headers: Record<string, unknown> = {}
  body: unknown
  delayConnectionInMs = 0
  delayBodyInMs = 0
  readonly #declaredAt: () => string | undefined
  #times = 1
  #rule: InterceptorRule | undefined
  #request: IncomingRequest | undefined

  constructor(
    scope: NockScope,
    uri: PathMatcher,
    method: string,
    body: unknown,
    options: object | undefined,
    declaredAt: () => string | undefined,
  ) {
    checkTarget(scope, uri, method)
    const { path, search } = typeof uri === 'string' ? splitTarget(uri) : { path: uri, search: '' }
    const joint = typeof path === 'string' ? '' : '/'
    this.scope = scope
    this.method = method.toUpperCase()
    this.uri = uri
    this.basePath = scope.basePath
    this.path = typeof path === 'string' ? scope.basePathname + path : path
    this._key = `${this.method} ${String(scope.basePath)}${scope.basePathname}${joint}${String(path)}`
    this._requestBody = body
    this.options = { ...scope.scopeOptions, ...options }
    this.reqheaders = lowerCaseNames(scope.scopeOptions.reqheaders ?? {})
    this.#declaredAt = declaredAt
    if (search) this.queries = { ...parseFields(search) }
  }

  /** Uses left. */
  get counter(): number {
    return this.#rule ? this.#rule.limit - this.#rule.used : this.#times
  }

  set counter(count: number) {
    this.times(count)
  }

  get interceptionCounter(): number {
    return this.#rule?.used ?? 0
  }

  /** The request that the reply function was last called for. */
  get req(): object | undefined {
    return this.#request && this.scope.registry.edition.requestOf(this.#request)
  }

  answering(request: IncomingRequest): void {
    this.#request = request
  }

  query(matcher: unknown): this {
    if (this.queries !== null) throw new Error('Query parameters have already been defined')
    if (matcher === true || typeof matcher === 'function') {
      this.queries = matcher as QueryTest | true
      return this
    }
    const isEncoded = typeof matcher === 'string' || kindOf(matcher) === 'URLSearchParams'
    if (!isEncoded && !isRecord(matcher)) throw new Error(`Argument Error: ${String(matcher)}`)
    const fields = isEncoded ? parseFields(matcher as string) : matcher
    const decode = (text: string): string => decodeComponent(text.replaceAll('+', ' '))
    const needsDecoding = this.scope.scopeOptions.encodedQueryParams && !isEncoded
    this.queries = asText(fields, needsDecoding ? decode : undefined) as Record<string, unknown>
    return this
  }

  matchHeader(name: string, value: unknown): this {
    this.interceptorMatchHeaders.push({ name: name.toLowerCase(), value })
    return this
  }

  basicAuth({ user, pass = '' }: { user: string; pass?: string }): this {
    return this.matchHeader('authorization', `Basic ${toBase64(toBytes(`${user}:${pass}`))}`)
  }

  filteringPath(filter: unknown, replacement?: string): this {
    this.scope.filteringPath(filter, replacement)
    return this
  }

  /** As in nock, a count below 1 changes nothing. */
  times(count: number): this {
    if (!(count >= 1)) return this
    this.#times = Number(count)
    if (this.#rule?.isActive) this.#rule.limit = this.#rule.used + this.#times
    return this
  }

  once(): this {
    return this.times(1)
  }

  twice(): this {
    return this.times(2)
  }

  thrice(): this {
    return this.times(3)
  }

  optionally(flag: unknown = true): this {
    if (typeof flag !== 'boolean') throw new Error('Invalid arguments: argument should be a boolean')
    this.optional = flag
    return this
  }

  delay(delay: unknown): this {
    const isLegacy = this.scope.registry.edition.major < 15
    if (typeof delay === 'number') return isLegacy ? this.delayConnection(delay).delayBody(0) : this.delayBody(delay)
    if (!isRecord(delay)) throw new Error(`Unexpected input ${isLegacy ? 'opts ' : ''}${String(delay)}`)
    return this.delayConnection(Number(delay.head ?? 0)).delayBody(Number(delay.body ?? 0))
  }

  delayConnection(milliseconds: number): this {
    this.delayConnectionInMs = milliseconds
    return this
  }

  delayBody(milliseconds: number): this {
    this.delayBodyInMs = milliseconds
    return this
  }

  reply(status: unknown = 200, body?: unknown, headers?: unknown): NockScope {
    if (typeof status === 'function') {
      if (body !== undefined || headers !== undefined) {
        throw new Error(
          'Invalid arguments. When providing a function for the first argument, .reply does not accept other arguments.',
        )
      }
      this.#setHead(null, undefined)
      return this.#register({ kind: 'full-function', make: status as ReplyFunction })
    }
    this.#setHead(checkStatus(status), headers)
    if (typeof body === 'function') return this.#register({ kind: 'body-function', make: body as ReplyFunction })
    this.body = settleBody(body, this.rawHeaders, this.scope._defaultReplyHeaders)
    const content = this.scope.contentLen && !hasHeader(this.rawHeaders, 'content-length') ? toContent(this.body) : null
    if (content !== null) this.rawHeaders.push('Content-Length', byteLength(content))
    return this.#register({ kind: 'fixed' })
  }

  replyWithFile(status: unknown, path: string, headers?: unknown): NockScope {
    this.#setHead(checkStatus(status), headers)
    return this.#register({ kind: 'file', path })
  }

  replyWithError(error: unknown): NockScope {
    return this.#register({ kind: 'error', error })
  }

  passthrough(): NockScope {
    return this.#register({ kind: 'passthrough' })
  }

  #setHead(status: number | null, headers: unknown): void {
    this.statusCode = status
    this.rawHeaders = toRawHeaders(headers)
    if (this.scope.date) this.rawHeaders.push('Date', this.scope.date.toUTCString())
    const pairs = pairsOf(withDefaults(this.rawHeaders, this.scope._defaultReplyHeaders))
    this.headers = groupByName(pairs.map(([name, value]) => [name.toLowerCase(), value]))
  }

  #register(reply: Reply): NockScope {
    const earlier = this.#rule
    if (earlier?.isActive) {
      earlier.reply = reply
      earlier.limit++
    } else {
      this.#rule = new InterceptorRule(this, reply, earlier ? 1 : this.#times, this.#declaredAt)
      this.scope.registry.add(this.#rule)
    }
    return this.scope
  }
}

function checkTarget({ basePathname, scopeOptions }: NockScope, uri: unknown, method: unknown): void {
  if (!method) throw new Error('The "method" parameter is required for an intercept call.')
  if (typeof uri === 'function' || isRegExp(uri)) return
  if (typeof uri !== 'string') {
    throw new TypeError(`[mockloom] The path of an interceptor is ${preview(uri)}. Give text, a RegExp or a function.`)
  }
  if (!/^[/*]/.test(uri) && !basePathname && !scopeOptions.filteringScope) {
    throw new Error(
      `Non-wildcard URL path strings must begin with a slash (otherwise they won't match anything) (got: ${uri})`,
    )
  }
}
