// Microseconds for one request to another process: `forwarding.mjs WAY CLIENT`. The way is `plain` (a bare
// node:http server on loopback), `forwarded` (mockloom/register and a mock server), or `serve-WAY` for that server.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import http from 'node:http'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [way, client] = process.argv.slice(2)

const servers = {
  async 'serve-plain'() {
    const server = http.createServer((request, response) => {
      const body = JSON.stringify({ id: request.url.slice('/things/'.length) })
      response.writeHead(200, { 'content-type': 'application/json', 'content-length': body.length }).end(body)
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    return `http://127.0.0.1:${server.address().port}`
  },
  async 'serve-forwarded'() {
    const [{ http: mock, HttpResponse }, { serve }] = await Promise.all([import('mockloom'), import('mockloom/server')])
    const handlers = [mock.get('http://api.test/things/:id', ({ params }) => HttpResponse.json({ id: params.id }))]
    return (await serve({ handlers })).url
  },
}

const clients = {
  fetch: async (url) => (await fetch(url)).json(),
  http: (url) =>
    new Promise((resolve, reject) => {
      http
        .get(url, (response) => {
          let text = ''
          response.on('data', (chunk) => (text += chunk)).on('end', () => resolve(JSON.parse(text)))
        })
        .on('error', reject)
    }),
}

if (way in servers) {
  process.send(await servers[way]())
  process.on('disconnect', () => process.exit())
} else {
  let [origin] = await once(fork(import.meta.filename, [`serve-${way}`], { stdio: 'ignore' }), 'message')
  if (way === 'forwarded') {
    process.env.MOCKLOOM_URL = origin
    origin = 'http://api.test'
    await import('mockloom/register')
  }
  const ask = async (index) => {
    const { id } = await clients[client](`${origin}/things/${index}`)
    if (id !== String(index)) throw new Error(`Request ${index} got the answer for ${id}.`)
  }
  // By count, since V8 optimises code by how often it has run: in a fixed time the slower way would stay colder.
  reportFigure(await microsecondsPerCall(ask, { warmUpMs: Infinity, maxCalls: 12_000, measureMs: 1000 }))
}
