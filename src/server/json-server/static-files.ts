import { createReadStream, realpathSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { Readable } from 'node:stream'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { createHandler, type Handler } from '../../engine/rules/rule.ts'
import { decodeComponent, splitPath } from '../../engine/url/encoding.ts'
import { contentTypeOf } from '../../files/content-type.ts'
import { FileError } from '../../files/read-json.ts'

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
      ['content-type', contentTypeOf(file)],
      ['content-length', String(statSync(file).size)],
    ],
    body: Readable.toWeb(createReadStream(file)) as ReadableStream<Uint8Array>,
  })
}
