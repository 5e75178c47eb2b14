import { readFileSync } from 'node:fs'
import { fromJsonDb } from '../../dialects/json-server/from-json-db.ts'
import { parseJsonOr } from '../../engine/http/body-parser.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { FileError, parseJsonFile, readJsonFile } from '../../files/read-json.ts'
import { writeFileAtomically } from '../../files/write-atomically.ts'
import type { JsonServerSettings } from '../options.ts'
import type { Mocks } from '../paths/mock-path.ts'

interface Reading {
  readonly path: string
  readonly bytes: Buffer
  readonly data: unknown
}

/** A `db.json` whose every change is on disk before it is acknowledged. */
export function databaseFile(
  { path, bytes, data }: Reading,
  settings: JsonServerSettings,
  notify: (message: string) => void,
): Mocks {
  let onDisk = bytes
  let current = data
  const isUntouched = (): boolean => readIfPresent(path)?.equals(onDisk) ?? false

  const save = (changed: unknown): void => {
    if (!isUntouched()) throw refusalToOverwrite(path)
    if (onDisk === bytes && losesOnSaving(bytes)) {
      writeFileAtomically(`${path}.original`, bytes)
      notify(
        `[mockloom] ${path} is saved as plain JSON, without comments and with very large numbers rounded. The file as you wrote it is kept in ${path}.original.`,
      )
    }
    const next = Buffer.from(`${JSON.stringify(changed, null, 2)}\n`)
    writeFileAtomically(path, next)
    onDisk = next
    current = changed
  }

  const routes = readRoutes(settings)
  return {
    kind: 'json-db',
    handlers: handlersFor(data, settings, routes, save),
    files: settings.routes === undefined ? [path] : [path, settings.routes],
    isCurrent: () => isUntouched() && JSON.stringify(readRoutes(settings)) === JSON.stringify(routes),
    data: () => current,
  }
}

/** A database whose changes are not saved, such as one that a module makes up. */
export function databaseInMemory(data: unknown, files: readonly string[], settings: JsonServerSettings): Mocks {
  let current = data
  const handlers = handlersFor(data, settings, readRoutes(settings), (changed) => void (current = changed))
  return { kind: 'json-db', handlers, files, data: () => current }
}

function handlersFor(
  data: unknown,
  settings: JsonServerSettings,
  routes: unknown,
  onChange: (data: unknown) => void,
): Handler[] {
  const { id, foreignKeySuffix, readOnly, delay } = settings
  return fromJsonDb(data as never, {
    id,
    foreignKeySuffix,
    readOnly,
    delay,
    routes: routes as Record<string, string> | undefined,
    onChange,
  })
}

function readRoutes({ routes }: JsonServerSettings): unknown {
  return routes === undefined ? undefined : readJsonFile(routes)
}

function refusalToOverwrite(path: string): Error {
  const edited = readIfPresent(path)
  if (!edited) return new FileError(path, 'it has been removed, so the change was not made. Put the file back.')
  try {
    parseJsonFile(path, edited)
  } catch (error) {
    return new Error(`${(error as Error).message} The change was not made, since saving it would overwrite your edit.`)
  }
  return new FileError(
    path,
    'it was edited and has not been reloaded, so the change was not made. Send it again after the reload.',
  )
}

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw error
  }
}

/** Comments would go, and a whole number too large for JavaScript would be rounded. */
function losesOnSaving(bytes: Buffer): boolean {
  const ascii = bytes.toString('latin1').replace(/[^\t\n\r -~]/g, '')
  const hasComments = /\/[/*]/.test(ascii) && parseJsonOr(ascii, () => undefined) === undefined
  return (
    hasComments || [...ascii.matchAll(/[:,[]\s*-?(\d{16,})/g)].some(([, digits]) => String(Number(digits)) !== digits)
  )
}
