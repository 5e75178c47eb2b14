import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { loopback } from '../../support/servers.mjs'

export const workerScript = readFileSync(fileURLToPath(import.meta.resolve('mockloom/mockServiceWorker.js')), 'utf8')

const library = await bundleForBrowser(
  `import * as mockloom from 'mockloom'
  import jQuery from 'jquery'
  const { http, reply, setupWorker } = mockloom
  Object.assign(window, { mockloom, jQuery })
  window.text = (url, init) => fetch(url, init).then((response) => response.text())
  window.mockAs = async (name, options) => {
    window.worker = setupWorker(http.get('/who', reply(name)))
    await window.worker.start({ quiet: true, onUnhandledRequest: 'bypass', ...options })
  }
  window.addFrame = (url, parent = document.body, attributes = {}) =>
    new Promise((resolve) => {
      const frame = Object.assign(document.createElement('iframe'), { src: url, onload: () => resolve(frame.contentWindow) }, attributes)
      parent.append(frame)
    })
  window.askWorker = (worker) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data)
      worker.onerror = () => reject(new Error('The Web Worker failed.'))
      worker.postMessage(location.origin + '/who')
    })`,
  { format: 'iife' },
)

export const WEB_WORKER = 'onmessage = async ({ data }) => postMessage(await (await fetch(data)).text())'

export const send =
  (type, body, headers = {}, status = 200) =>
  (_request, response) =>
    response.writeHead(status, { 'content-type': type, ...headers }).end(body)

export const script = (body, headers) => send('text/javascript', body, headers)

export const html = send(
  'text/html',
  '<!doctype html><link rel="icon" href="data:,"><script src="/library.js"></script><body>',
)

/**
 * A site on an origin of its own, so that no test inherits a worker. `routes` may be changed later.
 * `/who` answers "real", and `hits` lists the paths that reached the server.
 */
export async function openSite(t, browser, routes = {}) {
  const hits = []
  const site = {
    hits,
    routes: {
      '/': html,
      '/library.js': script(library),
      '/mockServiceWorker.js': script(workerScript),
      '/web-worker.js': script(WEB_WORKER),
      '/who': send('text/plain', 'real'),
      ...routes,
    },
    async tab(path = '/', origin = site.origin) {
      const page = await browser.newPage()
      t.after(() => page.isClosed() || page.close())
      await page.goto(origin + path)
      return page
    },
  }
  site.origin = await loopback(t, (request, response) => {
    const path = request.url.split('?')[0]
    hits.push(path)
    ;(site.routes[path] ?? send('text/plain', 'not found', {}, 404))(request, response)
  })
  return site
}

export const who = (page) => page.evaluate(() => window.text('/who'))

export const mockAs = (page, name, options) => page.evaluate((given) => window.mockAs(...given), [name, options ?? {}])

/** The message with which `start` fails. */
export const startError = (page, options) =>
  mockAs(page, 'mock', options).then(
    () => 'It started.',
    (error) => error.message,
  )
