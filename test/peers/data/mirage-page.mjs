// Runs the Mirage scenarios in jsdom on the library that the first argument names, and sends back what they saw.
import { createRequire } from 'node:module'
import { JSDOM } from 'jsdom'
import scenarios from './mirage-scenarios.mjs'
import { observe } from './observe.mjs'

const { window } = new JSDOM('', { url: 'http://app.test/' })
const { document, location, XMLHttpRequest } = window
Object.assign(globalThis, { window, self: window, document, location, XMLHttpRequest })
console.error = () => {}
const mirage = createRequire(import.meta.url)(process.argv[2])

let server
function start(config) {
  server?.shutdown()
  return (server = mirage.createServer({ environment: 'test', ...config }))
}

function send(line, body, headers = {}) {
  const [method, url] = line.split(' ')
  // Pretender replaces the window's class, and mockloom the global one.
  const request = new (process.argv[2] === 'miragejs' ? window : globalThis).XMLHttpRequest()
  return new Promise((resolve, reject) => {
    request.open(method, url)
    request.setRequestHeader('x-token', 'secret')
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value)
    request.onerror = () => reject(new Error('network error'))
    request.onload = () => {
      const [type, why] = ['content-type', 'x-why'].map((name) => request.getResponseHeader(name))
      resolve({
        status: request.status,
        type,
        ...(why && { why }),
        body:
          type === 'application/json' && /^[[{]/.test(request.responseText)
            ? JSON.parse(request.responseText)
            : request.responseText,
      })
    }
    request.send(body && JSON.stringify(body))
  })
}

const seen = {}
for (const [name, scenario] of Object.entries(scenarios)) {
  seen[name] = await observe(scenario, { ...mirage, start, send }, ({ message }) => message).catch((error) => [
    { crashed: error.stack },
  ])
}
server.shutdown()
window.close()
process.send(seen, () => process.disconnect())
