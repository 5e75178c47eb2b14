// The contract of every source, through a small `fetch` made of XMLHttpRequest.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { JSDOM, VirtualConsole } from 'jsdom'
import { http } from 'mockloom'
import { fetchCases } from '../../support/contract/fetch-cases.mjs'
import { contractHandlers } from '../../support/contract/routes.mjs'
import { listening } from '../../support/servers.mjs'
import { useWindow } from '../../support/xhr/dom.mjs'

/** XHR hides cookies, has no streams, and takes no `Request`. */
const LACKS = ['set-cookie', 'fetch-objects', 'response-streams', 'request-streams', 'back-pressure']
/** These go to jsdom's own class, which cannot read Node's blobs. The Chromium test has them. */
const NOT_NETWORK = 'data: and blob: URLs'

function fetchByXhr(url, { method = 'GET', headers = {}, body, signal } = {}) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted()
    const xhr = new XMLHttpRequest()
    xhr.open(method, url)
    xhr.responseType = 'arraybuffer'
    for (const header of Array.isArray(headers) ? headers : Object.entries(headers)) xhr.setRequestHeader(...header)
    signal?.addEventListener('abort', () => xhr.abort())
    xhr.onabort = () => reject(signal.reason)
    xhr.onerror = () => reject(new TypeError('The request failed.'))
    xhr.onload = () => {
      const { status, statusText, response, responseURL } = xhr
      const text = async () => new TextDecoder().decode(response)
      resolve({
        ...{ status, statusText, ok: status < 300, url: responseURL, redirected: responseURL !== url, text },
        headers: { get: (name) => xhr.getResponseHeader(name) },
        arrayBuffer: async () => response,
        json: async () => JSON.parse(await text()),
      })
    }
    xhr.send(body)
  })
}

test('XHR keeps the contract', async (t) => {
  const place = { origin: 'https://api.test', other: 'http://other.test:8080' }
  const { window } = new JSDOM('', { url: place.origin, virtualConsole: new VirtualConsole() })
  useWindow(t, window, ['XMLHttpRequest', 'location'])
  listening(t, contractHandlers(http, Object.values(place)))
  for (const { name, needs = [], run, expected } of fetchCases) {
    if (name === NOT_NETWORK || needs.some((need) => LACKS.includes(need))) continue
    await t.test(name, async () => assert.deepEqual(await run({ ...place, fetch: fetchByXhr }), expected))
  }
})
