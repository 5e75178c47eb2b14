import type { MockResponse } from '../outcome.ts'
import { IncomingRequest, type RequestDescription } from '../http/request.ts'

/** What we read of an axios request's config. axios is not a dependency. */
export interface AxiosConfig {
  method?: string
  url?: string
  baseURL?: string
  params?: unknown
  data?: unknown
  headers?: { toJSON?(): unknown } | Record<string, string>
  adapter?: unknown
  timeout?: number
  timeoutErrorMessage?: string
  transitional?: { clarifyTimeoutError?: boolean }
  validateStatus?: ((status: number) => boolean) | null
}

/** A request that came through an axios instance's adapter, with the config as axios made it. */
export class AxiosRequest extends IncomingRequest {
  readonly config: AxiosConfig

  constructor(description: RequestDescription, config: AxiosConfig) {
    super(description)
    this.config = config
  }
}

/** An adapter hands over values, not bytes, so a Blob or a stream reaches the caller as it is. */
export interface AxiosReply extends MockResponse {
  readonly values: { readonly data: unknown; readonly headers: unknown; readonly config?: AxiosConfig }
}

export type AxiosAdapter = (config: AxiosConfig) => Promise<unknown>

export interface AxiosClient {
  readonly defaults: { adapter?: unknown; baseURL?: string }
  readonly AxiosError?: unknown
  getUri?(config: object): string
  create?(): { request(config: object): Promise<unknown> }
}

export function joinUrl(baseURL: string | undefined, url: string): string {
  return baseURL && !/^\w+:\/\//.test(url) ? `${baseURL.replace(/\/+$/, '')}/${url.replace(/^\/+/, '')}` : url
}

export function plainHeadersOf({ headers }: AxiosConfig): unknown {
  return typeof headers?.toJSON === 'function' ? { ...(headers.toJSON() as object) } : headers
}

/** axios's headers as they would travel. It takes `null` and `false` to mean that a header is left out. */
export function listAxiosHeaders(headers: unknown): [string, string][] {
  return Object.entries(headers ?? {}).flatMap(([name, values]) =>
    [values as unknown]
      .flat()
      .flatMap((value): [string, string][] =>
        typeof value === 'string' || typeof value === 'number' ? [[name, String(value)]] : [],
      ),
  )
}
