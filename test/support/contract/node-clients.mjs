// Node's HTTP clients behind one call: `(url, { method, headers, body, timeout })` gives the status, the
// headers and the body's bytes. Each keeps its own ways with redirects, decoding and errors.
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { buffer } from 'node:stream/consumers'
import axios from 'axios'
import got from 'got'
import nodeFetch from 'node-fetch'
import superagent from 'superagent'
import * as undici from 'undici'

/** Taken before any `listen()`, so its requests reach the sockets. */
export const savedFetch = globalThis.fetch

const viaFetch =
  (send) =>
  async (url, { timeout, ...init } = {}) => {
    const response = await send(url, { ...init, signal: timeout && AbortSignal.timeout(timeout) })
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: Buffer.from(await response.arrayBuffer()),
    }
  }

export async function nodeRequest(url, { body, ...options } = {}) {
  const request = (url.startsWith('https') ? https : http).request(url, options)
  if (options.timeout) request.on('timeout', () => request.destroy(new Error('timed out')))
  if (body !== undefined) request.setHeader('content-length', Buffer.byteLength(body))
  const failed = once(request, 'error').then(([error]) => Promise.reject(error))
  const [response] = await Promise.race([once(request.end(body), 'response'), failed])
  const { socket, statusCode: status, headers } = response
  return { status, headers, body: await Promise.race([buffer(response), failed]), request, response, socket }
}

export const clients = {
  'node:http': nodeRequest,
  fetch: viaFetch((...call) => fetch(...call)),
  'a saved fetch': viaFetch(savedFetch),
  'node-fetch': viaFetch(nodeFetch),
  async axios(url, { body, ...options } = {}) {
    const { status, headers, data } = await axios(url, {
      ...options,
      data: body,
      proxy: false,
      responseType: 'arraybuffer',
      validateStatus: null,
    })
    return { status, headers: { ...headers }, body: Buffer.from(data) }
  },
  async got(url, { timeout, ...options } = {}) {
    const { statusCode, headers, rawBody } = await got(url, {
      ...options,
      timeout: { request: timeout },
      allowGetBody: true,
      retry: { limit: 0 },
      throwHttpErrors: false,
    })
    return { status: statusCode, headers, body: Buffer.from(rawBody) }
  },
  async superagent(url, { method = 'GET', headers = {}, body, timeout } = {}) {
    const response = await superagent(method, url)
      .set(headers)
      .timeout(timeout ?? 0)
      .responseType('arraybuffer')
      .ok(() => true)
      .send(body)
    return {
      status: response.status,
      headers: response.headers,
      body: Buffer.isBuffer(response.body) ? response.body : Buffer.alloc(0),
    }
  },
  async undici(url, { timeout, dispatcher = new undici.Agent(), ...options } = {}) {
    try {
      const signal = timeout && AbortSignal.timeout(timeout)
      const { statusCode, headers, body } = await undici.request(url, { ...options, dispatcher, signal })
      return { status: statusCode, headers, body: Buffer.from(await body.arrayBuffer()) }
    } finally {
      await dispatcher.destroy()
    }
  },
}

/** What retry logic looks at. */
export function describeError(error) {
  const facts = (one) => one && { name: one.name, code: one.code, syscall: one.syscall }
  return { ...facts(error), cause: facts(error.cause) }
}

/** One stream of an HTTP/2 session. */
export async function http2Request(session, path, { headers, body } = {}) {
  const stream = session.request({ ':path': path, ':method': body === undefined ? 'GET' : 'POST', ...headers })
  let trailers
  stream.on('trailers', (given) => (trailers = given))
  if (body !== undefined) stream.end(body)
  const [head] = await once(stream, 'response')
  return { status: head[':status'], headers: head, body: await buffer(stream), trailers }
}
