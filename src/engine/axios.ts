import type { MockResponse } from './outcome.ts'

/** What we read of an axios request's config, which is the request's `native`. axios is not a dependency. */
export interface AxiosConfig {
  method?: string
  url?: string
  baseURL?: string
  params?: unknown
  data?: unknown
  headers?: { toJSON?(): unknown }
  adapter?: unknown
  timeout?: number
  timeoutErrorMessage?: string
  transitional?: { clarifyTimeoutError?: boolean }
  validateStatus?: ((status: number) => boolean) | null
}

/** An adapter hands over values, not bytes, so a Blob or a stream reaches the caller as it is. */
export interface AxiosReply extends MockResponse {
  readonly values: { readonly data: unknown; readonly headers: unknown; readonly config?: AxiosConfig }
}

export type AxiosAdapter = (config: AxiosConfig) => Promise<unknown>

export interface AxiosClient {
  readonly defaults: { adapter?: unknown }
  readonly AxiosError?: unknown
  create?(): { request(config: object): Promise<unknown> }
}

export function joinUrl(baseURL: string | undefined, url: string): string {
  return baseURL && !/^\w+:\/\//.test(url) ? `${baseURL.replace(/\/+$/, '')}/${url.replace(/^\/+/, '')}` : url
}
