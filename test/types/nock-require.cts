/* eslint-disable @typescript-eslint/no-require-imports -- the form under test */
import MockAdapter = require('mockloom/axios')
import nock = require('mockloom/nock')
import viaDefault, { type Scope, cleanAll } from 'mockloom/nock'
import nock15 = require('mockloom/nock15')

const scope: nock.Scope = nock('https://api.test').get('/').reply(200)
const same: Scope = viaDefault('https://api.test')
const lent: nock15.Scope = nock15.default('https://api.test').get('/').passthrough()
cleanAll()
const mock: MockAdapter = new MockAdapter({ defaults: {} })
const handler: MockAdapter.RequestHandler = mock.onGet()
// @ts-expect-error an origin is needed
nock()
