import { bodyFormat, groupByName } from '../../engine/http/body-parser.ts'
import type { Content } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue, toHeaderRecord, withHeader } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import { FileError } from '../../files/read-json.ts'
import { isRecord } from '../../match/kind.ts'
import { loadModule } from '../paths/load-module.ts'
import { respondWithText } from '../text-response.ts'

type Middleware = (request: MiddlewareRequest, response: MiddlewareResponse, next: (error?: unknown) => void) => unknown

/** The part of Express's request that JSON Server's middleware uses. */
class MiddlewareRequest {
  method: string
  url: string
  headers: Record<string, string>
  query: Record<string, unknown>
  body: unknown
  readonly originalUrl: string
  readonly #incoming: IncomingRequest
  readonly #before: { query: string; body: string }

  constructor(incoming: IncomingRequest) {
    this.method = incoming.method
    this.url = this.originalUrl = incoming.path + incoming.search
    this.headers = toHeaderRecord(incoming.headers)
    this.query = groupByName(incoming.query)
    this.body = (hasFields(incoming) ? incoming.parsedBody : undefined) ?? {}
    this.#incoming = incoming
    this.#before = { query: JSON.stringify(this.query), body: JSON.stringify(this.body) }
  }

  get path(): string {
    return this.url.replace(/\?.*/, '')
  }

  get(name: string): string | undefined {
    return this.headers[name.toLowerCase()]
  }

  header(name: string): string | undefined {
    return this.get(name)
  }

  /** The request as the middleware has left it. */
  toIncoming(): IncomingRequest {
    const url = new URL(this.#incoming.origin + this.url)
    if (JSON.stringify(this.query) !== this.#before.query) {
      const pairs = Object.entries(this.query).flatMap(([key, values]) =>
        [values].flat().map((value) => [key, String(value)]),
      )
      url.search = new URLSearchParams(pairs).toString()
    }
    const json = JSON.stringify(this.body)
    const edited = json !== this.#before.body
    const listed: HeaderList = Object.entries(this.headers)
    const headers = edited
      ? [
          ...listed.filter(([name]) => !/^content-(length|encoding|type)$/.test(name)),
          ['content-type', 'application/json'] as const,
        ]
      : listed
    return new IncomingRequest({
      ...this.#incoming.description,
      method: this.method,
      url,
      headers,
      body: edited ? json : this.#incoming.body,
    })
  }
}

/** The part of Express's response that JSON Server's middleware uses. */
class MiddlewareResponse {
  statusCode = 200
  headers: HeaderList = []
  readonly locals: Record<string, unknown> = {}
  readonly #answer: (outcome: Outcome) => void

  constructor(answer: (outcome: Outcome) => void) {
    this.#answer = answer
  }

  status(code: number): this {
    this.statusCode = code
    return this
  }

  set(name: string | Record<string, unknown>, value?: unknown): this {
    for (const [key, values] of typeof name === 'string' ? [[name, value] as const] : Object.entries(name)) {
      this.headers = withHeader(this.headers, key.toLowerCase(), undefined)
      this.append(key, values)
    }
    return this
  }

  header(name: string | Record<string, unknown>, value?: unknown): this {
    return this.set(name, value)
  }

  setHeader(name: string, value: unknown): this {
    return this.set(name, value)
  }

  get(name: string): string | undefined {
    return headerValue(this.headers, name.toLowerCase())
  }

  getHeader(name: string): string | undefined {
    return this.get(name)
  }

  append(name: string, values: unknown): this {
    this.headers = [...this.headers, ...[values].flat().map((one) => [name, String(one)] as const)]
    return this
  }

  writeHead(code: number, ...rest: unknown[]): this {
    return this.status(code).set(rest.find(isRecord) ?? {})
  }

  json(value: unknown): void {
    this.#finish(JSON.stringify(value), 'application/json; charset=utf-8')
  }

  jsonp(value: unknown): void {
    this.json(value)
  }

  send(value: unknown = ''): void {
    if (typeof value === 'string') this.#finish(value, 'text/html; charset=utf-8')
    else if (value instanceof Uint8Array) this.#finish(value as Content, 'application/octet-stream')
    else this.json(value)
  }

  sendStatus(code: number): void {
    this.status(code).#finish(statusTextOf(code), 'text/plain; charset=utf-8')
  }

  redirect(...parameters: [location: string] | [status: number, location: string]): void {
    this.set('location', parameters.at(-1)).sendStatus(parameters.length === 2 ? parameters[0] : 302)
  }

  end(content?: Content): void {
    this.#answer(respondWith({ status: this.statusCode, headers: this.headers, body: content ?? null }))
  }

  #finish(content: Content, type: string): void {
    if (headerValue(this.headers, 'content-type') === undefined) this.set('content-type', type)
    this.end(content)
  }
}

/** Runs JSON Server's `--middlewares` before the mocks. They may change the request, add headers or answer. */
export async function withMiddlewares(next: Decide, paths: readonly string[]): Promise<Decide> {
  const chain: Middleware[] = []
  for (const path of paths) {
    const { exports } = await loadModule(path)
    const exported: unknown[] = [exports.default ?? exports].flat()
    if (!exported.every((value) => typeof value === 'function')) {
      throw new FileError(
        path,
        'it exports no middleware. Export a function `(req, res, next) => {}`, or an array of them.',
      )
    }
    // Express takes a function of four parameters for an error handler, and gives it no request.
    chain.push(...(exported as Middleware[]).filter((middleware) => middleware.length < 4))
  }
  return (request) =>
    request.protocol === 'http' ? runChain(chain, request, next).catch(explainFailure) : next(request)
}

async function runChain(chain: readonly Middleware[], incoming: IncomingRequest, last: Decide): Promise<Outcome> {
  if (hasFields(incoming)) await incoming.body?.load()
  const request = new MiddlewareRequest(incoming)
  return new Promise((resolve, reject) => {
    const response = new MiddlewareResponse(resolve)
    const step = async (index: number): Promise<void> => {
      const middleware = chain[index]
      if (middleware)
        await middleware(request, response, (error) => (error ? reject(error) : void step(index + 1).catch(reject)))
      else resolve(addHeaders(await last(request.toIncoming()), response.headers))
    }
    step(0).catch(reject)
  })
}

function addHeaders(outcome: Outcome, added: HeaderList): Outcome {
  if (outcome.type !== 'response') return outcome
  const { headers } = outcome.response
  const missing = added.filter(([name]) => headerValue(headers, name.toLowerCase()) === undefined)
  return { ...outcome, response: { ...outcome.response, ready: undefined, headers: [...missing, ...headers] } }
}

function explainFailure(error: unknown): Outcome {
  return respondWithText(
    500,
    `A middleware failed: ${String(error)}\nMiddleware gets the common part of Express's req and res, not all of it.`,
  )
}

function hasFields(request: IncomingRequest): boolean {
  return ['json', 'form'].includes(bodyFormat(request.header('content-type')))
}
