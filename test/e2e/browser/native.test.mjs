// React Native itself cannot run here. This realm has its fetch, events and AbortController, and no DOM, streams or process.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import vm from 'node:vm'
import { install } from '../../../scripts/install.mjs'
import { bundleForBrowser } from '../../support/bundle.mjs'

const host = install('test/hosts/native')

test('mockloom/native answers fetch and XHR with no DOM and no node: import', async () => {
  const lent = { URL, URLSearchParams, TextEncoder, TextDecoder, FormData, Blob }
  const realm = vm.createContext({ ...lent, setTimeout, clearTimeout, queueMicrotask, console })
  // A neutral bundle fails on any `node:` import.
  const run = async (source) =>
    vm.runInContext(
      await bundleForBrowser(source, {
        format: 'iife',
        platform: 'neutral',
        mainFields: ['main'],
        nodePaths: [`${host}/node_modules`],
      }),
      realm,
    )
  await run(`globalThis.FileReader = class {
    #give = (reading) => reading.then((result) => ((this.result = result), this.onload()))
    readAsText = (blob) => this.#give(blob.text())
    readAsArrayBuffer = (blob) => this.#give(blob.arrayBuffer())
  }`)
  await run(`import 'whatwg-fetch'
    import { AbortController, AbortSignal } from 'abort-controller'
    import EventTarget from 'event-target-shim'

    // Stands in for the native one, on the same base class. It answers "real" to all.
    class XMLHttpRequest extends EventTarget('readystatechange', 'progress', 'load', 'loadend', 'error') {
      upload = new EventTarget()
      open(method, url) { this.responseURL = url }
      setRequestHeader() {}
      getAllResponseHeaders() { return 'content-type: text/plain\\r\\n' }
      send() {
        setTimeout(() => {
          const response = this.responseType === 'arraybuffer' ? new TextEncoder().encode('real').buffer : new Blob(['real'])
          Object.assign(this, { status: 200, statusText: 'OK', response, responseText: 'real' })
          for (this.readyState = 2; this.readyState < 4; this.readyState++) this.dispatchEvent({ type: 'readystatechange' })
          for (const type of ['readystatechange', 'load', 'loadend']) this.dispatchEvent({ type })
        })
      }
    }
    Object.assign(globalThis, { AbortController, AbortSignal, XMLHttpRequest })`)
  await run(`import { http, HttpResponse, reply } from 'mockloom'
    import { setupServer } from 'mockloom/native'

    async function scenario() {
      const server = setupServer(
        http.post('https://api.test/users', async ({ request }) => HttpResponse.json(await request.json(), { status: 201 })),
        http.get('https://api.test/plain', () => new Response('größe')),
        http.get('https://api.test/xhr', reply('by xhr')),
        http.get('https://api.test/down', () => HttpResponse.error()),
      )
      server.listen({ onUnhandledRequest: 'bypass' })
      const created = await fetch('https://api.test/users', { method: 'POST', body: '{"name":"Ada"}' })
      const xhr = new XMLHttpRequest()
      xhr.open('GET', 'https://api.test/xhr')
      await new Promise((resolve) => ((xhr.onloadend = resolve), xhr.send()))
      const text = (url) => fetch(url).then((response) => response.text(), (error) => error.name)
      const seen = {
        created: [created.status, await created.json()],
        others: [xhr.responseText, await text('https://api.test/plain'), await text('https://api.test/down'), await text('https://real.test/')],
        outcomes: server.requests().map(({ outcome }) => outcome),
      }
      server.close()
      return JSON.stringify(seen)
    }
    globalThis.result = scenario()`)
  assert.deepEqual(JSON.parse(await realm.result), {
    created: [201, { name: 'Ada' }],
    others: ['by xhr', 'größe', 'TypeError', 'real'],
    outcomes: ['mocked', 'mocked', 'mocked', 'fault', 'unhandled'],
  })
})
