/* eslint-disable @typescript-eslint/no-explicit-any -- as loose as axios's own types, which we cannot import */
import type { Network } from '../../engine/network.ts'
import type { Handler } from '../../engine/rules/rule.ts'

/** A request as axios hands it to an adapter. It is assignable to axios's `AxiosRequestConfig`. */
export interface RequestConfig {
  url?: string
  method?: string
  baseURL?: string
  headers?: any
  params?: any
  data?: any
  timeout?: number
  [option: string]: any
}

export type ReplyHeaders = Record<string, string | string[] | number | boolean | null | undefined>

export type MockReply =
  | readonly [status: number, data?: any, headers?: ReplyHeaders]
  | { status: number; data: any; headers?: any; config?: any }

export type ReplyFunction = (config: RequestConfig) => MockReply | Promise<MockReply>

/** Each is compared as a whole, or is an asymmetric matcher. */
export interface ConfigMatcher {
  params?: object
  headers?: object
  data?: any
}

export type UrlMatcher = string | RegExp

export interface MockAdapterOptions {
  /** In milliseconds. A passthrough is not delayed. */
  delayResponse?: number
  /** Without it, a request that nothing matches gets a 404. */
  onNoMatch?: 'passthrough' | 'throwException'
}

export type Verb = 'get' | 'post' | 'put' | 'delete' | 'patch' | 'options' | 'head' | 'list' | 'link' | 'unlink'

export type History = RequestConfig[] & Record<Verb, RequestConfig[]>

export interface RequestHandler<Mock> {
  withDelayInMs(delay: number): RequestHandler<Mock>
  reply<Data = any>(statusOrFunction: number | ReplyFunction, data?: Data, headers?: ReplyHeaders): Mock
  replyOnce<Data = any>(statusOrFunction: number | ReplyFunction, data?: Data, headers?: ReplyHeaders): Mock
  passThrough(): Mock
  abortRequest(): Mock
  abortRequestOnce(): Mock
  networkError(): Mock
  networkErrorOnce(): Mock
  timeout(): Mock
  timeoutOnce(): Mock
}

export type OnVerb<Mock> = (url?: UrlMatcher, config?: ConfigMatcher) => RequestHandler<Mock>
export type OnVerbWithBody<Mock> = (url?: UrlMatcher, data?: any, config?: ConfigMatcher) => RequestHandler<Mock>

export interface MockAdapter extends Pick<Network, 'requests' | 'waitForRequest' | 'verify' | 'toHar'> {
  /** Every request's config, oldest first, and the same by verb. */
  history: History
  /** For another instance's `adapter` option. */
  adapter(): (config: any) => Promise<any>
  /** The handlers so far, for any `Network`, where they answer every client. */
  toHandlers(): Handler[]
  /** Drops the handlers and the history. */
  reset(): void
  resetHandlers(): void
  resetHistory(): void
  /** Gives the instance its own adapter back. */
  restore(): void

  onAny: OnVerb<MockAdapter>
  onGet: OnVerb<MockAdapter>
  onDelete: OnVerb<MockAdapter>
  onHead: OnVerb<MockAdapter>
  onOptions: OnVerb<MockAdapter>
  onPost: OnVerbWithBody<MockAdapter>
  onPut: OnVerbWithBody<MockAdapter>
  onPatch: OnVerbWithBody<MockAdapter>
  onList: OnVerbWithBody<MockAdapter>
  onLink: OnVerbWithBody<MockAdapter>
  onUnlink: OnVerbWithBody<MockAdapter>
}

export interface MockAdapterClass {
  new (axiosInstance: { defaults: object }, options?: MockAdapterOptions): MockAdapter
  readonly prototype: MockAdapter
  readonly default: MockAdapterClass
}
