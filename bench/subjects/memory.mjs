// MiB of memory: `memory.mjs heap|download|upload fetch|https`. It needs --expose-gc.
import { once } from 'node:events'
import https from 'node:https'
import { Readable } from 'node:stream'
import { http, HttpResponse } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { reportFigure } from '../timing.mjs'

const [workload, client] = process.argv.slice(2)
const MIB = 1024 * 1024
const TOTAL = 1024 * MIB
const CHUNK = 64 * 1024

function gibibyte() {
  let sent = 0
  return new ReadableStream({
    // Filled, since pages that are never written take no memory.
    pull: (controller) =>
      (sent += CHUNK) > TOTAL ? controller.close() : controller.enqueue(new Uint8Array(CHUNK).fill(1)),
  })
}

async function lengthOf(chunks) {
  let length = 0
  for await (const chunk of chunks) length += chunk.length
  return length
}

function expectWhole(length) {
  if (length !== TOTAL) throw new Error(`${length} of ${TOTAL} bytes arrived.`)
}

setupServer(
  http.get('https://api.test/things/:id', ({ params }) => HttpResponse.json({ id: params.id })),
  http.get('https://api.test/download', () => new HttpResponse(gibibyte())),
  http.put('https://api.test/upload', async ({ request }) => HttpResponse.text(String(await lengthOf(request.body)))),
).listen({ onUnhandledRequest: 'block' })

/** Gives the response's body as chunks. */
async function send(path, body) {
  const url = `https://api.test${path}`
  const method = body ? 'PUT' : 'GET'
  if (client === 'fetch') return (await fetch(url, { method, body, duplex: 'half' })).body
  const request = https.request(url, { method })
  if (body) Readable.fromWeb(body).pipe(request)
  else request.end()
  return (await once(request, 'response'))[0]
}

async function heapAfter(requests) {
  for (let index = 0; index < requests; index++) await lengthOf(await send(`/things/${Math.random()}`))
  // Node's streams and responses let go of their memory in callbacks that follow a collection.
  for (let round = 0; round < 3; round++) {
    globalThis.gc()
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
  return process.memoryUsage().heapUsed / MIB
}

if (workload === 'heap') reportFigure({ early: await heapAfter(10_000), late: await heapAfter(90_000) })
else {
  await heapAfter(1)
  const before = process.memoryUsage.rss()
  if (workload === 'download') expectWhole(await lengthOf(await send('/download')))
  else for await (const answer of await send('/upload', gibibyte())) expectWhole(Number(Buffer.from(answer)))
  reportFigure((process.resourceUsage().maxRSS * 1024 - before) / MIB)
}
