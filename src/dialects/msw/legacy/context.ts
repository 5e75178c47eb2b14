import type { ResponseTransformer } from './response.ts'
import {
  body,
  cookie,
  data,
  delay,
  errors,
  extensions,
  fetch,
  field,
  json,
  set,
  status,
  text,
  xml,
} from './transformers.ts'

export type DefaultContext = { status: typeof status; set: typeof set; delay: typeof delay; fetch: typeof fetch }

export type RestContext = DefaultContext & {
  cookie: typeof cookie
  body: typeof body
  text: typeof text
  json: typeof json
  xml: typeof xml
}

export type GraphQLContext<Query> = DefaultContext & {
  data: (payload: Query) => ResponseTransformer
  extensions: typeof extensions
  errors: typeof errors
  cookie: typeof cookie
  field: typeof field
}

// Each is written out, since a spread would keep bundlers from dropping the ones that go unused.
export const defaultContext: DefaultContext = { status, set, delay, fetch }

export const restContext: RestContext = { status, set, delay, fetch, cookie, body, text, json, xml }

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- it serves queries of any type
export const graphqlContext: GraphQLContext<any> = {
  status,
  set,
  delay,
  fetch,
  data,
  extensions,
  errors,
  cookie,
  field,
}

export const context: RestContext & { data: typeof data; extensions: typeof extensions; errors: typeof errors } = {
  status,
  set,
  delay,
  fetch,
  cookie,
  body,
  text,
  json,
  xml,
  data,
  extensions,
  errors,
}
