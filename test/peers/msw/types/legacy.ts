import type { TypedDocumentNode } from '@graphql-typed-document-node/core'
import {
  compose,
  context,
  createResponseComposition,
  type DefaultBodyType,
  graphql,
  type GraphQLContext,
  type GraphQLHandler,
  type GraphQLRequest,
  type MockedRequest,
  type PathParams,
  RequestHandler,
  type ResponseComposition,
  type ResponseResolver,
  type ResponseTransformer,
  rest,
  type RestContext,
  type RestHandler,
  type RestRequest,
} from 'msw'
import { type SetupServer, setupServer } from 'msw/node'

interface Login {
  name: string
}
interface User {
  id: string
}

const created = (body: object): ResponseTransformer => compose(context.status(201), context.json(body))
const slowly = createResponseComposition(undefined, [context.delay('real')])
const shared: ResponseResolver<RestRequest<Login>, RestContext, User> = (req, res, ctx) =>
  res(ctx.json({ id: req.body.name }))
const bare: ResponseResolver<MockedRequest, RestContext> = (req, res, ctx) => res(ctx.text(req.url.pathname))
const spelled = (req: RestRequest<never, PathParams>, res: ResponseComposition<DefaultBodyType>, ctx: RestContext) =>
  res(ctx.json({ id: req.params.id.length }))

const handlers: RestHandler<MockedRequest<DefaultBodyType>>[] = [
  rest.get('/users/:id', (req, res, ctx) =>
    res(ctx.status(200), ctx.set({ a: ['b'] }), ctx.json({ id: req.params.id.length })),
  ),
  rest.get('/list', (req, res, ctx) =>
    res.once(ctx.cookie('a', 'b', { httpOnly: true }), ctx.json([req.url.searchParams.get('a')])),
  ),
  rest.post<Login, { id: string }, User>('/users/:id', async (req, res, ctx) => {
    const { name } = await req.json<Login>()
    return res(ctx.json({ id: req.params.id + req.body.name + name + req.headers.all().accept + req.cookies.a }))
  }),
  rest.get<never, never, User>('/me', (req, res, ctx) =>
    // @ts-expect-error -- the id is no number
    res(ctx.json({ id: 1 })),
  ),
  rest.get('/down', (req, res) => res.networkError('No route')),
  rest.get('/real', (req) => req.passthrough()),
  rest.get('/patched', async (req, res, ctx) => res(ctx.body(await (await ctx.fetch(req)).arrayBuffer()))),
  rest.put('/a', () => slowly(created({}))),
  rest.post('/a', shared),
  rest.post('/a', bare),
  rest.get('/a', spelled),
]

declare const GetUser: TypedDocumentNode<{ user: User }, { id: string }>
const named: ResponseResolver<GraphQLRequest<{ id: string }>, GraphQLContext<{ user: User }>> = (req, res, ctx) =>
  res(ctx.data({ user: { id: req.variables.id } }))
const operations: GraphQLHandler[] = [
  graphql.query(GetUser, (req, res, ctx) => res(ctx.data({ user: { id: req.variables.id } }), ctx.field('a', 1))),
  graphql.query(GetUser, (req, res, ctx) =>
    // @ts-expect-error -- the id is no number
    res(ctx.data({ user: { id: 1 } })),
  ),
  graphql.query('GetUser', named),
  graphql.link('/graphql').mutation('A', async (req, res, ctx) => res(ctx.errors([{ message: req.url.pathname }]))),
  graphql.operation((req) => req.passthrough()),
]

const all: RequestHandler[] = [...handlers, ...operations]
const annotated: SetupServer = setupServer(...all)
const server = setupServer(...handlers, ...operations)
server.listen({
  onUnhandledRequest: (req, print) => (req.url.pathname.startsWith('/assets') ? undefined : print.warning()),
})
server.events.on('request:start', (req) => void [req.id, req.method, req.url.href])
server.events.on('response:mocked', (res, id) => void [res.status, res.body?.length, res.headers.get('a'), id.length])
server.events.on('unhandledException', (error, req) => void [error.message, req.url.href])
annotated.printHandlers()

declare const captured: MockedRequest
declare const single: RestHandler
const isMatch: boolean = single.test(captured) && single.predicate(captured, single.parse(captured))
void single.run(captured).then((result) => [isMatch, result?.response?.status, result?.request.url.href])
single.markAsSkipped(!single.shouldSkip)

class ByHeader extends RequestHandler<{ header: string; name: string }> {
  constructor(name: string, resolver: ResponseResolver<MockedRequest, RestContext>) {
    super({ info: { header: name, name }, ctx: context, resolver })
  }
  override parse(request: MockedRequest) {
    return request.headers.get(this.info.name)
  }
  predicate(request: MockedRequest, value: string | null) {
    return request.method === 'GET' && value !== null
  }
  log(request: MockedRequest) {
    void request.url
  }
}
server.use(new ByHeader('x-a', (req, res, ctx) => res(ctx.text(req.url.href))))
