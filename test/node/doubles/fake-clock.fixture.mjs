import assert from 'node:assert/strict'
import { get } from 'node:http'
import { createRequire } from 'node:module'
import { text } from 'node:stream/consumers'
import axios from 'axios'
import { http, HttpResponse } from 'mockloom'
import sinon from 'mockloom/doubles'
import { setupServer } from 'mockloom/node'

const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('fake-timers'))
const url = 'http://api.test/echo'
const server = setupServer(http.all(url, async ({ request }) => HttpResponse.json([await request.text()])))
server.listen({ onUnhandledRequest: 'error' })

assert.equal(isLoaded(), false)
for (const body of ['first clock', 'second clock']) {
  const clock = sinon.useFakeTimers()
  assert.equal(isLoaded(), true)
  const job = sinon.spy()
  process.nextTick(job)
  queueMicrotask(job)

  assert.deepEqual(await (await fetch(url, { method: 'POST', body })).json(), [body])
  assert.deepEqual((await axios.post(url, body, { proxy: false })).data, [body])
  assert.equal(await text(await new Promise((resolve) => get(url, resolve))), '[""]')

  // The test's own jobs still wait for the clock.
  assert.equal(job.callCount, 0)
  clock.runMicrotasks()
  assert.equal(job.callCount, 2)
  sinon.restore()
}
server.close()
console.log('done')
