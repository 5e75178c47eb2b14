import type { TypedDocumentNode } from '@graphql-typed-document-node/core'
import { GraphQLError } from 'graphql'
import {
  bypass,
  type DefaultBodyType,
  delay,
  getResponse,
  http,
  type HttpHandler,
  HttpMethods,
  HttpResponse,
  type HttpResponseResolver,
  type JsonBodyType,
  passthrough,
  type PathParams,
  RequestHandler,
  type ResponseResolver,
  type StrictRequest,
} from 'msw'
import { graphql, type GraphQLResponseResolver } from 'msw/graphql'
import { type SetupServer, setupServer } from 'msw/node'

type User = { id: string; name: string }
interface Address {
  city: string
}

const handlers: HttpHandler[] = [
  http.get('/users/:id', ({ params, cookies, request }) =>
    HttpResponse.json({ id: params.id as string, cookies, url: request.url }),
  ),
  http.get(/users/, ({ params }) => HttpResponse.text(String(params[0]))),
  http.get('/files/*', ({ params }) => new Response(String(params['0']))),
  http.post<{ id: string }, Address, User>('/users/:id', async ({ params, request }) => {
    const { city } = await request.json()
    return HttpResponse.json({ id: params.id, name: city.toUpperCase() })
  }),
  http.get<never, never, User | { error: string }>('/me', () =>
    Math.random() > 0.5
      ? HttpResponse.json({ id: '1', name: 'Ada' })
      : HttpResponse.json({ error: 'no' }, { status: 401 }),
  ),
  http.get<PathParams, never, User>('/me', () => (Math.random() > 0.5 ? passthrough() : HttpResponse.error())),
  http.get<PathParams<'id'>, never, string>('/:id', async ({ params }) => HttpResponse.text(String(params.id))),
  http.get<never, never, null>('/empty', () => new HttpResponse(null, { status: 204 })),
  http.get<never, never, User>('/me', () =>
    // @ts-expect-error -- the name is missing
    HttpResponse.json({ id: '1' }),
  ),
  http.get<{ id: string }>('/:id', ({ params }) => {
    // @ts-expect-error -- there is no such param
    void params.name
  }),
  http.get<never, never, number>('/count', function* () {
    yield HttpResponse.json(1)
    return HttpResponse.json(2)
  }),
  http.get('/poll', async function* () {
    await delay('real')
    yield HttpResponse.json({ done: false })
  }),
  http.get('/stream', () => new HttpResponse(new ReadableStream())),
  http.all(
    ({ request }) => request.url.includes('a'),
    ({ request }) => fetch(bypass(request)),
    { once: true },
  ),
  // @ts-expect-error -- data is no response
  http.get('/data', () => ({ id: 1 })),
]

function withAuth<Params extends PathParams, Sent extends DefaultBodyType, Body extends DefaultBodyType>(
  resolver: HttpResponseResolver<Params, Sent, Body>,
): HttpResponseResolver<Params, Sent, Body> {
  return (info) => {
    if (!info.request.headers.has('authorization')) throw new HttpResponse(null, { status: 401 })
    return resolver(info)
  }
}
export function declare<Params extends PathParams<keyof Params>>(path: string, resolver: HttpResponseResolver<Params>) {
  return http.get<Params, DefaultBodyType, DefaultBodyType>(path, resolver)
}
export function declareInferred<Params extends PathParams<keyof Params>>(
  path: string,
  resolver: HttpResponseResolver<Params>,
) {
  return http.get(path, resolver)
}
const showUser: HttpResponseResolver<{ id: string }, never, User> = ({ params }) =>
  HttpResponse.json({ id: params.id, name: '' })
const plain: ResponseResolver = ({ request }) => new Response(request.url)
const withExtras: ResponseResolver<{ params: PathParams }, Address> = async ({ request }) =>
  new Response((await request.json()).city)
const readBody = <Body extends JsonBodyType>(request: StrictRequest<Body>): Promise<Body> => request.json()
const typed: HttpResponse<User> = HttpResponse.json<User>({ id: '1', name: 'Ada' })
const method: HttpMethods = HttpMethods.GET
handlers.push(
  http.get('/users/:id', showUser),
  http.get('/users/:id', withAuth(showUser)),
  http.get(
    '/a',
    withAuth(() => typed),
  ),
  http.get('/a', plain),
  http.get<never>('/a', () => typed),
  http.get(
    '/a/:id',
    withAuth(({ params }) => HttpResponse.json({ id: params.id })),
  ),
  http.post('/a', withExtras),
  http.put<never, Address>('/a', async ({ request }) => HttpResponse.text((await readBody(request)).city + method)),
)

declare const GetUser: TypedDocumentNode<{ user: User }, { id: string }>
const api = graphql.link('https://api.test/graphql')
const denied: GraphQLResponseResolver = () => HttpResponse.json({ errors: [new GraphQLError('No'), { message: 'No' }] })
const operations: RequestHandler[] = [
  api.query(GetUser, ({ variables }) =>
    HttpResponse.json({ data: { user: { id: variables.id.trim(), name: 'Ada' } } }),
  ),
  api.query(GetUser, () =>
    // @ts-expect-error -- the id is no number
    HttpResponse.json({ data: { user: { id: 1, name: 'Ada' } } }),
  ),
  api.query(GetUser, async ({ variables }) => {
    // @ts-expect-error -- there is no such variable
    void variables.name
    return HttpResponse.json({ data: null, extensions: { a: 1 } })
  }),
  api.mutation<{ ok: boolean }, { name: string }>('Rename', ({ variables }) =>
    HttpResponse.json({ data: { ok: variables.name === '' } }),
  ),
  api.query(({ operationName }) => operationName.startsWith('A'), denied),
  api.operation(({ query, request }) => new Response(query + request.url)),
]

class Custom extends RequestHandler<{ header: string }, { found: boolean }> {
  constructor(resolver: ResponseResolver) {
    super({ info: { header: 'custom' }, resolver })
  }
  override async parse({ request }: { request: Request }) {
    return { found: request.headers.has('x-custom') }
  }
  predicate({ parsedResult }: { parsedResult: { found: boolean } }) {
    return parsedResult.found
  }
  log() {}
}

const server: SetupServer = setupServer(...handlers, ...operations, new Custom(plain))
const spare: ReturnType<typeof setupServer> = setupServer()
spare.use(...server.listHandlers())
server.events.on(
  'response:mocked',
  ({ request, response, requestId }) => void [request.url.trim(), response.status, requestId.length],
)
server.events.on('unhandledException', ({ error }) => void error.message)
const length: Promise<number> = server.boundary(async (text: string) => text.length)('a')
const response: Promise<Response | undefined> = getResponse(handlers, new Request('http://a.test'), {
  baseUrl: 'http://a.test',
})
void [length, response]
