/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import { andThen, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { type ListableHeaders, toListableHeaders } from '../../../engine/http/request-view.ts'
import { preview } from '../../../match/preview.ts'
import type { DefaultBodyType } from '../types.ts'

export interface MockedResponse<Body extends DefaultBodyType = any> {
  body: Body
  status: number
  statusText: string
  headers: ListableHeaders
  once: boolean
  passthrough: boolean
  delay?: number
}

export type ResponseTransformer<Body extends Before = any, Before extends DefaultBodyType = any> = (
  res: MockedResponse<Before>,
) => MaybePromise<MockedResponse<Body>>

export type ResponseFunction<Body extends DefaultBodyType = any> = (
  ...transformers: ResponseTransformer<Body>[]
) => MaybePromise<MockedResponse<Body>>

export type ResponseComposition<Body extends DefaultBodyType = any> = ResponseFunction<Body> & {
  /** The handler is used up once it has given this response. */
  once: ResponseFunction<Body>
  networkError: (message: string) => never
}

export type ResponseCompositionOptions<Body extends DefaultBodyType> = {
  defaultTransformers?: ResponseTransformer<Body>[]
  mockedResponseOverrides?: Partial<MockedResponse>
}

export const defaultResponse: Omit<MockedResponse, 'headers'> = {
  status: 200,
  statusText: 'OK',
  body: null,
  delay: 0,
  once: false,
  passthrough: false,
}

export function blankResponse(): MockedResponse {
  return { ...defaultResponse, headers: toListableHeaders([['x-powered-by', 'msw']]) }
}

/** One function out of several. The last runs first, and a promise is waited for. */
export function compose<Steps extends ((value: any) => any)[]>(
  ...steps: Steps
): (value: Steps extends [...unknown[], (value: infer First) => any] ? First : any) => ReturnType<Steps[0]> {
  return (value) => steps.reduceRight<unknown>((result, step) => andThen(result, step), value) as ReturnType<Steps[0]>
}

/** A `res` function with defaults of its own. Where two transformers disagree, the earlier one wins. */
export function createResponseComposition<Body extends DefaultBodyType>(
  overrides?: Partial<MockedResponse<Body>>,
  defaultTransformers: ResponseTransformer<Body>[] = [],
): ResponseFunction {
  return async (...transformers) => {
    const steps = [...defaultTransformers, ...transformers].filter(Boolean)
    const stray: unknown = steps.find((step) => typeof step !== 'function')
    if (stray) {
      throw new TypeError(`[mockloom] res() got ${preview(stray)}, not a transformer. Write \`res(ctx.json(body))\`.`)
    }
    return await compose(...steps)({ ...blankResponse(), ...overrides })
  }
}

export const response: ResponseComposition = /* @__PURE__ */ createResponse()

function createResponse(): ResponseComposition {
  return Object.assign(createResponseComposition(), {
    once: createResponseComposition({ once: true }),
    networkError(message: string): never {
      throw Object.assign(new Error(message), { name: 'NetworkError' })
    },
  })
}
