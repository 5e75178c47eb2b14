import type { Handler } from '../engine/rules/rule.ts'
import type { ReadMocksOptions } from './options.ts'
import { readMockFile } from './paths/read-mock-file.ts'
import { readMappingSource } from './wiremock/index.ts'
import { findMappingSource } from './wiremock/source.ts'

/** The handlers of a mocks module, WireMock mappings, a `db.json` or a HAR file. A `db.json` is not written to. */
export async function readMocks(path: string, options: ReadMocksOptions = {}): Promise<Handler[]> {
  const source = findMappingSource(path)
  return source ? readMappingSource(source, options) : [...(await readMockFile(path, options)).handlers]
}
