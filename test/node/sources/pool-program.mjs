// A limited pool that is the first of its copy of undici to be used: `pool-program.mjs npm|node fresh|warm http|h2|balanced`.
import { once } from 'node:events'
import nodeHttp from 'node:http'
import http2 from 'node:http2'
import { http, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { tls } from '../../support/contract/certificate.mjs'

const [copy, state, kind] = process.argv.slice(2)
const nodeAgent =
  globalThis[Symbol.for('undici.globalDispatcher.2')] ?? globalThis[Symbol.for('undici.globalDispatcher.1')]
const undici =
  copy === 'npm' ? await import('undici') : { Agent: nodeAgent.constructor, fetch: (...call) => fetch(...call) }

const onRequest = (_, answer) => answer.end('real')
const real = kind === 'h2' ? http2.createSecureServer(tls, onRequest) : nodeHttp.createServer(onRequest)
await once(real.listen(0, '127.0.0.1'), 'listening')
const url = `${kind === 'h2' ? 'https' : 'http'}://127.0.0.1:${real.address().port}`
const options = { connections: 2, allowH2: kind === 'h2', connect: { ca: tls.cert } }
const dispatcher = kind === 'balanced' ? new undici.BalancedPool([url], options) : new undici.Agent(options)
const get = async () => (await undici.fetch(url, { dispatcher })).text()
const burst = () => Promise.all(Array.from({ length: 6 }, get))

if (state === 'warm') await burst()
const server = setupServer(http.get(url, reply('mock')))
server.listen({ onUnhandledRequest: 'block' })
server.events.on('request:start', () => server.close())
console.log(...(await burst()), await get())
await dispatcher.destroy()
real.close()
