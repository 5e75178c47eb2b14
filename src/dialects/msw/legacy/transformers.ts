/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import { parseJsonOr } from '../../../engine/http/body-parser.ts'
import { statusTextOf } from '../../../engine/http/status-text.ts'
import { isRecord } from '../../../match/kind.ts'
import { type DelayMode, durationOf } from '../delay.ts'
import type { GraphQLErrorLike } from '../graphql/types.ts'
import { bypass } from '../passthrough.ts'
import type { DefaultBodyType } from '../types.ts'
import type { MockedRequest } from './mocked-request.ts'
import type { MockedResponse, ResponseTransformer } from './response.ts'
import { type CookieOptions, writeCookie } from './set-cookie.ts'

function changing(change: (res: MockedResponse) => unknown): ResponseTransformer {
  return (res) => {
    change(res)
    return res
  }
}

function typedBody(type: string, write: (res: MockedResponse) => unknown): ResponseTransformer {
  return changing((res) => {
    res.headers.set('content-type', type)
    res.body = write(res)
  })
}

export function status(code: number, text?: string): ResponseTransformer {
  return changing((res) => Object.assign(res, { status: code, statusText: text || statusTextOf(code) }))
}

/** Adds one header, or several. */
export function set(name: string, value: string): ResponseTransformer
export function set(headers: Record<string, string | string[]>): ResponseTransformer
export function set(first: string | Record<string, string | string[]>, value: string = ''): ResponseTransformer {
  const entries = Object.entries(typeof first === 'string' ? { [first]: value } : first)
  return changing((res) => {
    for (const [name, values] of entries) for (const one of [values].flat()) res.headers.append(name, one)
  })
}

export function cookie(name: string, value: string, options?: CookieOptions): ResponseTransformer {
  return set('set-cookie', writeCookie(name, value, options))
}

export function delay(durationOrMode?: DelayMode | number): ResponseTransformer {
  return changing((res) => (res.delay = durationOf(durationOrMode)))
}

export function body<Body extends string | Blob | BufferSource | FormData | ReadableStream<any>>(
  value: Body,
): ResponseTransformer<Body> {
  return changing((res) => (res.body = value))
}

export function text<Body extends string>(value: Body): ResponseTransformer<Body> {
  return typedBody('text/plain', () => value)
}

export function xml<Body extends string>(value: Body): ResponseTransformer<Body> {
  return typedBody('text/xml', () => value)
}

export function json<Body>(value: Body): ResponseTransformer<Body extends DefaultBodyType ? Body : any> {
  return typedBody('application/json', () => JSON.stringify(value))
}

/** Sends a request to the real server, past all handlers. */
export function fetch(input: string | MockedRequest<any>, init?: RequestInit): Promise<Response> {
  if (typeof input === 'string') return globalThis.fetch(bypass(input, init))
  // The resolver may have changed the URL or the headers on its view of the request.
  const { url, method, headers } = input
  return input.arrayBuffer().then((bytes) => {
    const sent = bytes.byteLength > 0 && !/^(GET|HEAD)$/.test(method) ? bytes : undefined
    return globalThis.fetch(bypass(url, { method, headers, body: sent, ...init }))
  })
}

export function data<Query extends Record<string, unknown> | null>(payload: Query): ResponseTransformer {
  return merging('data', payload)
}

export function extensions(payload: Record<string, unknown>): ResponseTransformer {
  return merging('extensions', payload)
}

export function errors(list: readonly GraphQLErrorLike[] | null | undefined): ResponseTransformer {
  return list ? merging('errors', list) : (res) => res
}

/** A top-level field of a GraphQL response, besides the three that the standard names. */
export function field<Name extends string>(
  name: Name extends '' | 'data' | 'errors' | 'extensions' ? never : Name,
  value: unknown,
): ResponseTransformer {
  if (name.trim() === '')
    throw new Error('[MSW] Failed to set a custom field on a GraphQL response: field name cannot be empty.')
  if (['data', 'errors', 'extensions'].includes(name)) {
    throw new Error(
      `[MSW] Failed to set a custom "${name}" field on a mocked GraphQL response: forbidden field name. ` +
        `Did you mean to call "ctx.${name}()" instead?`,
    )
  }
  return merging(name, value)
}

function merging(name: string, value: unknown): ResponseTransformer {
  return typedBody('application/json', (res) => {
    const earlier = typeof res.body === 'string' ? parseJsonOr(res.body, () => ({})) : {}
    return JSON.stringify(merge(earlier, { [name]: value }))
  })
}

function merge(earlier: unknown, later: unknown): unknown {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...(earlier as unknown[]), ...(later as unknown[])]
  if (!isRecord(earlier) || !isRecord(later)) return later
  const merged = Object.entries(later).map(([key, value]) => [
    key,
    Object.hasOwn(earlier, key) ? merge(earlier[key], value) : value,
  ])
  return { ...earlier, ...Object.fromEntries(merged) }
}
