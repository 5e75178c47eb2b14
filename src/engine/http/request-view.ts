/* eslint-disable @typescript-eslint/no-explicit-any -- MSW 1's suites read bodies without a cast */
import { bodyFormat, groupByName, parseJsonOr } from './body-parser.ts'
import { toBytes, toText } from './bytes.ts'
import { type HeaderList, listHeaders, toFetchHeaders } from './headers.ts'
import { parseMultipart } from './multipart.ts'
import { web } from '../runtime/platform.ts'
import type { IncomingRequest } from './request.ts'

export interface ListableHeaders extends Headers {
  /** A plain object with names in lower case. */
  all(): Record<string, string>
  /** The same with names as they were sent. */
  raw(): Record<string, string>
}

export function toListableHeaders(list: HeaderList): ListableHeaders {
  const headers = toFetchHeaders(list)
  const spellingOf = (name: string): string => list.find(([sent]) => sent.toLowerCase() === name)?.[0] ?? name
  const recordOf = (keyOf: (name: string) => string): PropertyDescriptor => ({
    value: () => Object.fromEntries(listHeaders(headers).map(([name]) => [keyOf(name), headers.get(name)])),
  })
  return Object.defineProperties(headers, { all: recordOf(String), raw: recordOf(spellingOf) }) as ListableHeaders
}

/** A request as MSW 1 shows it to resolvers and listeners. Its body can be read any number of times. */
export class RequestView<Body = any> {
  readonly id: string
  readonly method: string
  readonly #request: IncomingRequest
  #url: URL | undefined
  #headers: ListableHeaders | undefined

  constructor(request: IncomingRequest) {
    this.id = request.id
    this.method = request.method
    this.#request = request
  }

  get url(): URL {
    return (this.#url ??= new web.URL(this.#request.url))
  }

  get headers(): ListableHeaders {
    return (this.#headers ??= toListableHeaders(this.#request.headers))
  }

  /** JSON and multipart forms are parsed; the rest is text. Empty until the whole body has arrived. */
  get body(): Body {
    const request = this.#request
    return (
      request.body?.content?.length ? request.derive(parseLoosely) : request.method === 'GET' ? undefined : ''
    ) as Body
  }

  async text(): Promise<string> {
    return toText((await this.#request.body?.load()) ?? '')
  }

  async json<Value = any>(): Promise<Value> {
    return JSON.parse(await this.text()) as Value
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return toBytes((await this.#request.body?.load()) ?? '').slice().buffer
  }
}

/** A loaded multipart body by field, with its files as `File`s. Nothing when it is malformed. */
export function formFieldsOf(request: IncomingRequest): Record<string, string | File | (string | File)[]> | undefined {
  const parts = parseMultipart(toBytes(request.body?.content ?? ''), request.header('content-type') ?? '')
  const fields = parts?.map(({ name = '', filename, type, bytes }): [string, string | File] => [
    name,
    filename === undefined ? toText(bytes) : new web.File([bytes], filename, { type }),
  ])
  return fields && groupByName(fields)
}

function parseLoosely(request: IncomingRequest): unknown {
  const type = request.header('content-type') ?? ''
  const text = request.body?.text() ?? ''
  if (bodyFormat(type) === 'multipart') return formFieldsOf(request) ?? text
  return /json/i.test(type) ? parseJsonOr(text, () => text) : text
}
