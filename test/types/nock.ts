import axios, { type AxiosRequestConfig } from 'axios'
import type { Handler } from 'mockloom'
import MockAdapter from 'mockloom/axios'
import { fromHar, type Har } from 'mockloom/har'
import nock, { cleanAll, type Definition, type Scope } from 'mockloom/nock'
import nock15 from 'mockloom/nock15'
import { setupServer } from 'mockloom/node'

const scope: nock.Scope = nock('https://api.test', { reqheaders: { a: /b/, c: (value) => value.length > 1 } })
const same: Scope = scope
  .persist()
  .filteringPath(/a/, 'b')
  .on('request', () => {})
const interceptor: nock.Interceptor = scope
  .post('/a', { id: /\d/ })
  .query((query) => query.a === '1')
  .delay({ head: 1 })
interceptor.reply(function (uri, body) {
  return [200, { uri: uri.toUpperCase(), body, host: this.req.headers.host }, { a: 'b' }]
})
interceptor.reply((_uri, _body, callback) => callback(null, [200, 'a']))
interceptor.reply(async () => [200, 'a'])
interceptor.reply(200, (uri) => uri.length.toString(), { 'content-length': (_request, _response, body) => body.length })
interceptor.reply(200, Buffer.from('a'), ['a', 'b']).get('/').reply()
// @ts-expect-error a status is a number
interceptor.reply('200')
// @ts-expect-error a whole reply is an array
interceptor.reply(() => 'body')
// @ts-expect-error only nock 15 has it
interceptor.passthrough()
const definitions: Definition[] = nock.loadDefs('a.json')
void nock.back('a.json', { after: (loaded) => loaded.persist() }).then(({ context }) => context.query()[0]?.method)
nock.back('a.json', function (nockDone) {
  this.assertScopesFinished()
  nockDone()
})
// @ts-expect-error no such mode
nock.back.setMode('replay')
cleanAll()

nock15('https://api.test')
  .get('/')
  .reply(200, (request) => request.json())
  .get('/')
  .passthrough()
const get15: nock15.Interceptor = nock15('https://api.test').get('/')
// @ts-expect-error nock 15 gives a Request
get15.reply(200, (uri: string) => uri)

const har: Har = setupServer(...scope.toHandlers()).toHar({ mask: false })
const handlers: Handler[] = fromHar(har, { ignoreQuery: ['at'] })

const mock: MockAdapter = new MockAdapter(axios.create(), { onNoMatch: 'throwException' })
const handler: MockAdapter.RequestHandler = mock.onPost('/a', { a: 1 }, { params: { b: 2 } })
handler
  .reply((config) => [200, config.url])
  .onGet()
  .reply((config: AxiosRequestConfig) => axios.get(config.url ?? ''))
const sent: AxiosRequestConfig[] = mock.history.post
axios.create({ adapter: mock.adapter() })
// @ts-expect-error params go under `params`
mock.onGet('/a', { id: 1 })
