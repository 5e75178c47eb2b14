import { existsSync, readFileSync, statSync } from 'node:fs'
import { extname, join } from 'node:path'
import { loopback } from './servers.mjs'

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.json': 'application/json' }

/** Serves a built site under `base`, as a static host would. Gives its address. */
export async function serveFolder(t, folder, base = '/') {
  const origin = await loopback(t, (request, response) => {
    const { pathname } = new URL(request.url, 'http://site.test')
    const path = join(folder, pathname.slice(base.length) || 'index.html')
    if (!pathname.startsWith(base) || !existsSync(path) || !statSync(path).isFile())
      return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' })
    response.end(readFileSync(path))
  })
  return origin + base
}
