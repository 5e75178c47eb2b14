import { AssertionError } from 'node:assert'
import { createReadStream, existsSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { inspect } from 'node:util'
import type { NockPlatform } from '../../dialects/nock/platform.ts'
import { readJsonFile } from '../../files/read-json.ts'
import { writeFileAtomically } from '../../files/write-atomically.ts'
import { fetchSource } from '../../sources/fetch/fetch-source.ts'
import { decompress } from '../../sources/node/decompress.ts'
import { socketSource } from '../../sources/node/socket-source.ts'

export const nockInNode: NockPlatform = {
  // The XHR of jsdom and happy-dom arrives through its socket, with the preflights that nock suites mock.
  sources: [fetchSource, socketSource],
  decompress,
  files: {
    join,
    exists: existsSync,
    readJson: readJsonFile,
    write: writeFileAtomically,
    open: (path) => createReadStream(path),
  },
  environment: (name) => process.env[name],
  assertionError: (message) => new AssertionError({ message, actual: false, expected: true, operator: '==' }),
  inspect: (value) => inspect(value, { maxArrayLength: null, maxStringLength: null }),
  streamOf: (body) => Readable.from(body, { objectMode: false }),
}
