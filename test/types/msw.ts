import type { TypedDocumentNode } from '@graphql-typed-document-node/core'
import { buildSchema } from 'graphql'
import { fault, graphql, http, HttpResponse, match, type PathParams, reply, rest, sequence, throttle } from 'mockloom'
import { RequestInterceptor, setupServer } from 'mockloom/node'
import { expectType } from './expect-type.js'

type User = { id: number; name: string }
type Many = string | readonly string[]
declare const base: string
const ada = { id: 1, name: 'Ada' }

http.get('/users/:id/posts/:post_2', ({ params }) => expectType<{ id: string; post_2: string }>()(params))
http.get('https://:tenant.api.test:8080/:file.:ext', ({ params }) =>
  expectType<{ tenant: string; file: string; ext: string }>()(params),
)
http.get('/:page?', ({ params }) => expectType<{ page?: string }>()(params))
http.get('/:id?sort=up', ({ params }) => expectType<{ id: string }>()(params))
http.get('/:id(\\d+)/:rest+', ({ params }) => expectType<{ id: string; rest: Many }>()(params))
http.get('/jobs/:id\\:cancel', ({ params }) => expectType<{ id: string }>()(params))
http.get('/files/*', ({ params }) => expectType<string>()(params[0]))
http.get(base, ({ params }) => expectType<PathParams>()(params))
http.get(/a/, ({ params }) => expectType<PathParams>()(params))
http.get(`${base}/users/:id`, ({ params }) => void [params.id.trim(), params.other])
// @ts-expect-error -- the path has no such param
http.get('/users/:id', ({ params }) => void params.name)

http.get<never, never, User>('/me', reply(ada, { delay: 5 }), { times: 2, name: 'me', query: { a: match.string } })
http.get<never, never, User>('/me', fault.reset)
http.get<never, never, User>('/me', () => fault.truncate(HttpResponse.json(ada), 3))
http.get<never, never, User>('/me', () => throttle(HttpResponse.json(ada), { bytesPerSecond: 1 }))
http.get<never, never, User>('/me', sequence(fault.reset, reply(null, { status: 503 }), reply(ada)))
http.get<never, never, User>('/me', sequence(reply(ada), fault.hang))
http.get('/jobs', sequence(fault.reset, reply(null, { status: 503 }), reply([]), reply('text')))
http.get(
  '/jobs/:id',
  sequence(reply({ a: 1 }), ({ params }) => HttpResponse.text(params.id)),
)
// @ts-expect-error -- the name is missing
http.get<never, never, User>('/me', reply({ id: 1 }))
// @ts-expect-error -- the second step's name is missing
http.get<never, never, User>('/me', sequence(fault.reset, reply({ id: 1 })))
// @ts-expect-error -- a text is no User
http.get<never, never, User>('/me', () => throttle(HttpResponse.json<string>('a'), { bytesPerSecond: 1 }))
// @ts-expect-error -- times is a number
http.get('/me', reply(ada), { times: 'twice' })

declare const GetUser: TypedDocumentNode<{ user: User }, { id: number }>
graphql.query(GetUser, reply({ data: { user: ada } }), {
  variables: { id: match.number },
  predicate: ({ variables }) => variables.id > 1,
})
graphql.query(GetUser, sequence(fault.reset, reply({ errors: [{ message: 'No' }] })))
// @ts-expect-error -- the document has no such variable
graphql.query(GetUser, reply({ data: null }), { variables: { name: 'Ada' } })
// @ts-expect-error -- the user is no text
graphql.query(GetUser, reply({ data: { user: 'Ada' } }))
graphql.schema(buildSchema('type Query { a: Int }'), {
  Query: { a: (_, { id }, { request }) => request.url + id, b: 1 },
  Money: () => 1,
})

rest.get('/me', () => HttpResponse.json(ada), { once: true })
rest.get('/me', sequence(fault.reset, reply(ada)))
setupServer().listen({ onUnhandledRequest: (request) => expectType<string>()(request.url) })
setupServer().listen({
  compat: 'msw3',
  onUnhandledFrame: ({ frame }) => frame.protocol === 'http' && frame.data.request.url,
})
new RequestInterceptor().use(({ url }) => (url.pathname === '/' ? { status: 204 } : undefined))

function logged<Info, Result>(resolver: (info: Info) => Result): (info: Info) => Result {
  return resolver
}
http.get<{ id: string }>(
  '/users/:id',
  logged(({ params }) => HttpResponse.text(params.id)),
)
const flaky = sequence(fault.reset, reply(ada))
http.get('/me', flaky)
rest.get(
  '/me',
  sequence(fault.reset, (req, res, ctx) => res(ctx.text(req.url.pathname))),
)
