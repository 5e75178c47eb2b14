import { readdirSync, statSync } from 'node:fs'
import { basename, dirname, extname, join, resolve, sep } from 'node:path'
import { FileError, parseJsonText, readJsonText } from '../../files/read-json.ts'
import { isRecord } from '../../match/kind.ts'

/** A path that the user gave, as a place to read mappings from. */
export interface MappingSource {
  readonly path: string
  /** The folder that has `__files` in it, and `mappings` unless the path is one file. */
  readonly root: string
  readonly isFile: boolean
}

/**
 * Takes a WireMock root, an empty folder to record into, a `mappings` folder, or one file of mappings. Gives nothing
 * for any other file, and throws on any other folder.
 */
export function findMappingSource(path: string): MappingSource | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) throw new FileError(path, 'there is no such file or folder. Check the path.', { code: 'ENOENT' })
  if (!stats.isDirectory()) return holdsMappings(path) ? { path, root: rootOfFile(path), isFile: true } : undefined

  const has = (name: string): boolean => statSync(join(path, name), { throwIfNoEntry: false }) !== undefined
  if (has('mappings') || has('__files')) return { path, root: path, isFile: false }
  if (basename(resolve(path)) === 'mappings') return { path, root: join(path, '..'), isFile: false }
  if (readdirSync(path).every((name) => name.startsWith('.'))) return { path, root: path, isFile: false }
  throw new FileError(
    path,
    'this folder has no "mappings" folder in it. Give WireMock\'s "mappings" or the folder that holds it, or a file.',
  )
}

/** What must be watched to see every change to a source. */
export function pathsOf({ path, root, isFile }: MappingSource): string[] {
  return [isFile ? path : join(root, 'mappings'), join(root, '__files')]
}

function holdsMappings(path: string): boolean {
  if (extname(path).toLowerCase() !== '.json') return false
  const text = readJsonText(path)
  // Spares a large database from being parsed twice.
  if (!/"(request|response)"/.test(text)) return false
  const content = parseJsonText(path, text)
  // A mapping may leave out either half, but then only its place tells it from a database.
  const halves = depthInMappings(path) > 0 ? 1 : 2
  const isMapping = (value: unknown): boolean =>
    isRecord(value) && [value.request, value.response].filter(isRecord).length >= halves
  return [content, isRecord(content) ? content.mappings : []].flat().some(isMapping)
}

/** Beside the `mappings` folder that the file is in, or else beside the file. */
function rootOfFile(path: string): string {
  return join(dirname(path), '../'.repeat(depthInMappings(path)))
}

/** 1 for a file right in a `mappings` folder, and 0 for one in none. */
function depthInMappings(path: string): number {
  return resolve(dirname(path)).split(sep).reverse().indexOf('mappings') + 1
}
