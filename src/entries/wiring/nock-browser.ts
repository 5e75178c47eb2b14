import type { NockPlatform } from '../../dialects/nock/platform.ts'
import { fetchSource } from '../../sources/fetch/fetch-source.ts'
import { xhrSource } from '../../sources/xhr/xhr-source.ts'

function noFiles(): never {
  throw new Error(
    '[mockloom] A browser has no files for `replyWithFile`, `nock.load` or `nock.back`. ' +
      'Import the content, and give it to `reply` or `nock.define`.',
  )
}

export const nockInBrowser: NockPlatform = {
  sources: [fetchSource, xhrSource],
  files: { join: noFiles, exists: noFiles, readJson: noFiles, write: noFiles, open: noFiles },
  environment: () => undefined,
  assertionError: (message) => Object.assign(new Error(message), { name: 'AssertionError' }),
  inspect: (value) => JSON.stringify(value, null, 2),
  streamOf: (body) => body,
}
