import { createReadStream, realpathSync, statSync } from 'node:fs'
import { extname, join, sep } from 'node:path'
import { Readable } from 'node:stream'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/request.ts'
import { createHandler, type Handler } from '../../engine/rule.ts'
import { decodeComponent, splitPath } from '../../engine/url/encoding.ts'
import { FileError } from '../../files/read-json.ts'

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.csv': 'text/csv; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.xml': 'application/xml',
  '.pdf': 'application/pdf',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.avif': 'image/avif',
  '.ico': 'image/x-icon',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
  '.mp3': 'audio/mpeg',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
}

/** Answers with the files of a folder. Hidden files, and links that lead out of it, do not exist for it. */
export function staticFiles(folder: string): Handler {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FileError(folder, 'there is no such folder of static files. Check the path.')
  }
  const root = realpathSync(folder)
  const find = (request: IncomingRequest): string | undefined => findFile(root, request.path)
  return createHandler({
    label: `GET files in ${folder}`,
    method: /^(GET|HEAD)$/,
    conditions: [
      {
        test: (request) => request.derive(find) !== undefined,
        explain: (request) =>
          find(request) ? [] : [{ part: 'path', expected: `a file in ${folder}`, received: request.path, distance: 9 }],
      },
    ],
    respond: ({ request }) => respondWithFile(request.derive(find) as string),
  })
}

function findFile(root: string, path: string): string | undefined {
  const names = splitPath(path).map(decodeComponent)
  if (names.some((name) => name.startsWith('.') || /[\\/\0]/.test(name))) return undefined
  try {
    const named = join(root, ...names)
    const file = realpathSync(statSync(named).isDirectory() ? join(named, 'index.html') : named)
    return file.startsWith(root + sep) && statSync(file).isFile() ? file : undefined
  } catch {
    return undefined
  }
}

function respondWithFile(file: string): Outcome {
  return respondWith({
    status: 200,
    headers: [
      ['content-type', TYPES[extname(file).toLowerCase()] ?? 'application/octet-stream'],
      ['content-length', String(statSync(file).size)],
    ],
    body: Readable.toWeb(createReadStream(file)) as ReadableStream<Uint8Array>,
  })
}
