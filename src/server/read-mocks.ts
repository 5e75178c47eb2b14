import type { Handler } from '../engine/rules/rule.ts'
import type { ReadMocksOptions } from './options.ts'
import { isWireMockFolder, readMockFile } from './paths/read-mock-file.ts'
import { readWireMockFolder } from './wiremock/index.ts'

/** The handlers of a mocks module, a WireMock folder, a `db.json` or a HAR file. A `db.json` is not written to. */
export async function readMocks(path: string, options: ReadMocksOptions = {}): Promise<Handler[]> {
  if (isWireMockFolder(path)) return readWireMockFolder(path, options)
  return [...(await readMockFile(path, options)).handlers]
}
