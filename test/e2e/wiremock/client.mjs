import { spawn } from 'node:child_process'
import { once } from 'node:events'
import http from 'node:http'
import { fileURLToPath } from 'node:url'
import { toolPath } from '../../../scripts/tools.mjs'

const JAR = fileURLToPath(new URL('../../node_modules/wiremock/build/wiremock-standalone-3.13.2.jar', import.meta.url))
const agent = new http.Agent({ keepAlive: true })

/** Starts real WireMock on a free loopback port, tuned to start quickly and stay small. */
export async function startWireMock(root, ...flags) {
  const tuning = [
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '-Xmx300m',
    '-Duser.timezone=UTC',
    '-Dfile.encoding=UTF-8',
  ]
  const address = ['--port', '0', '--bind-address', '127.0.0.1', '--root-dir', root, '--disable-banner']
  const child = spawn(toolPath('java'), [...tuning, '-jar', JAR, ...address, ...flags])
  const closed = once(child, 'close')
  let output = ''
  const port = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const found = /^port:\s+(\d+)\s/m.exec((output += chunk))
        if (found) resolve(found[1])
      })
    }
    closed.then(() => reject(new Error(`WireMock stopped:\n${output}`)), reject)
  })
  return { url: `http://127.0.0.1:${port}`, close: () => (child.kill('SIGKILL'), closed) }
}

/** Sends a request letter for letter, which `fetch` would not. A body that is an object goes as JSON. */
export function send(origin, { method, path = '/x', headers = {}, body }) {
  const payload = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body)
  const length = payload === undefined ? {} : { 'Content-Length': Buffer.byteLength(payload) }
  const options = {
    method: method ?? (body === undefined ? 'GET' : 'POST'),
    path,
    headers: { ...headers, ...length },
    agent,
  }
  return new Promise((resolve) => {
    const failed = (error) => resolve({ failed: error.code })
    const request = http.request(origin, options, (response) => {
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks)
        const { statusCode: status, statusMessage, headers } = response
        const text = bytes.toString()
        resolve({ status, statusMessage, headers, bytes, text, json: () => JSON.parse(text) })
      }, failed)
    })
    request.on('error', failed).end(payload)
  })
}

export const admin = (origin, method, path, body) => send(origin, { method, path: `/__admin${path}`, body })
