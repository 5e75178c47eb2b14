import { extname } from 'node:path'
import { isRecord } from '../../match/kind.ts'
import { checkHandlers } from '../../engine/network.ts'
import { FileError, parseJsonFile, readFile } from '../../files/read-json.ts'
import { messageOf } from '../../match/message-of.ts'
import type { Presets, ReadMocksOptions } from '../options.ts'
import { loadModule } from './load-module.ts'
import type { Mocks, Saving } from './mock-path.ts'

const MODULE_EXTENSION = /^\.[cm]?[jt]sx?$/

/** Reads a mocks module, a HAR file or a database. With `saving`, a database's changes go to its file. */
export async function readMockFile(path: string, options: ReadMocksOptions, saving?: Saving): Promise<Mocks> {
  try {
    return MODULE_EXTENSION.test(extname(path))
      ? await readModule(path, options)
      : await readData(path, options, saving)
  } catch (error) {
    if (error instanceof FileError) throw error
    throw new FileError(path, messageOf(error).replace(/^\[mockloom\] /, ''))
  }
}

export function checkPresets(presets: unknown): Presets {
  if (!isRecord(presets) || !Object.values(presets).every(Array.isArray)) {
    throw new TypeError(
      '[mockloom] `presets` must name lists of handlers, as in `{ empty: [http.get(url, resolver)] }`.',
    )
  }
  for (const [name, handlers] of Object.entries(presets)) checkHandlers(`presets.${name}`, handlers as unknown[])
  return presets as Presets
}

async function readModule(path: string, options: ReadMocksOptions): Promise<Mocks> {
  const { exports, files } = await loadModule(path)
  const main: unknown = exports.default ?? exports
  const { handlers = Array.isArray(main) ? main : undefined, presets } = {
    ...(isRecord(main) ? main : {}),
    ...exports,
  } as Record<string, unknown>
  if (Array.isArray(handlers)) {
    return {
      kind: 'module',
      handlers: checkHandlers('handlers', handlers),
      presets: checkPresets(presets ?? {}),
      files,
    }
  }
  if (handlers === undefined && typeof main === 'function') {
    const { databaseInMemory } = await import('../json-server/database-file.ts')
    return databaseInMemory(await (main as () => unknown)(), files, options)
  }
  throw new FileError(
    path,
    'it exports no list named `handlers`. Write `export const handlers = [http.get(url, resolver)]`.',
  )
}

async function readData(path: string, options: ReadMocksOptions, saving?: Saving): Promise<Mocks> {
  const bytes = readFile(path)
  const data = parseJsonFile(path, bytes)
  if (!isRecord(data)) throw new FileError(path, 'it holds no JSON object. A database looks like { "posts": [] }.')

  if (extname(path) === '.har' || (isRecord(data.log) && Array.isArray(data.log.entries))) {
    const { fromHar } = await import('../../dialects/har/from-har.ts')
    return { kind: 'har', handlers: fromHar(data), files: [path] }
  }
  const { databaseFile, databaseInMemory } = await import('../json-server/database-file.ts')
  return saving ? databaseFile({ path, bytes, data }, options, saving.notify) : databaseInMemory(data, [path], options)
}
