import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { FileError, readFile, readJsonFile } from '../files/read-json.ts'
import { builtFilePath, WORKER_SCRIPT_NAME } from '../files/built-files.ts'
import { writeFileAtomically } from '../files/write-atomically.ts'
import { isRecord } from '../match/kind.ts'

const INIT_USAGE: string = `mockloom init [DIR] [--save] [--cwd FOLDER]

Copies ${WORKER_SCRIPT_NAME} into DIR, the folder that your server shows at "/".
Without DIR it refreshes the copies that package.json lists in "msw.workerDirectory".

  --save        Add DIR to that list
  --cwd FOLDER  Where package.json is, and what DIR is relative to`

export async function runInit(argv: string[]): Promise<void> {
  const { folder, save, cwd, help } = readArguments(argv)
  if (help) return console.log(INIT_USAGE)
  const manifestPath = resolve(cwd, 'package.json')
  if (folder === undefined && save) throw usageError('--save needs a folder, as in `mockloom init public --save`.')

  // Read first, so that a broken package.json stops the command before it has changed anything.
  const manifest = folder === undefined || save ? readManifest(manifestPath) : undefined
  const saved = manifest?.folders ?? []
  const folders = folder === undefined ? saved : [folder]
  if (folders.length === 0) throw usageError('Name the folder of your static files, as in `mockloom init public`.')

  const script = readFileSync(builtFilePath(WORKER_SCRIPT_NAME))
  for (const name of folders) {
    const target = join(resolve(cwd, name), WORKER_SCRIPT_NAME)
    try {
      writeFileAtomically(target, script)
    } catch (error) {
      throw new FileError(target, `it cannot be written (${(error as Error).message}). Name a writable folder.`)
    }
    console.log(`Copied the worker script to ${target}`)
  }
  if (folder !== undefined && manifest && !saved.some((name) => resolve(cwd, name) === resolve(cwd, folder))) {
    await saveFolders(manifestPath, [...saved, folder.replaceAll('\\', '/')])
    console.log(`Added "${folder}" to "msw.workerDirectory" in ${manifestPath}`)
  }
}

function readArguments(args: string[]): { folder?: string; save: boolean; cwd: string; help: boolean } {
  const flag = { type: 'boolean' } as const
  const options = { save: flag, 'no-save': flag, cwd: { type: 'string' }, help: { ...flag, short: 'h' } } as const
  try {
    const spelled = args.map((arg) => ({ '--save=true': '--save', '--save=false': '--no-save' })[arg] ?? arg)
    const { values, positionals } = parseArgs({ args: spelled, options, allowPositionals: true })
    if (positionals.length > 1) throw new Error(`init takes one folder, and got ${positionals.length}.`)
    const save = values.save === true && !values['no-save']
    return { folder: positionals[0], save, cwd: values.cwd ?? '.', help: values.help === true }
  } catch (error) {
    throw usageError((error as Error).message)
  }
}

function usageError(problem: string): Error {
  return new Error(`[mockloom] ${problem}\n\nUsage: ${INIT_USAGE}`)
}

function readManifest(path: string): { folders: string[] } {
  if (!existsSync(path)) {
    throw new FileError(path, 'there is no such file. Run `mockloom init DIR` without --save, or give --cwd.')
  }
  const manifest = readJsonFile(path)
  const section: unknown = isRecord(manifest) ? (manifest.msw ?? {}) : undefined
  const folders: unknown[] | undefined = isRecord(section) ? [section.workerDirectory ?? []].flat() : undefined
  if (folders?.every((name) => typeof name === 'string')) return { folders }
  throw new FileError(path, '"msw.workerDirectory" must be a folder or a list of them, such as ["public"].')
}

/** Edits the text, so that the file keeps its indentation, line ends and order. */
async function saveFolders(path: string, folders: string[]): Promise<void> {
  const bytes = readFile(path)
  if (bytes.includes(0)) throw new FileError(path, 'it is not in UTF-8, which npm needs. Save it as UTF-8.')
  const [, mark, text = ''] = /^(\ufeff?)([^]*)$/.exec(bytes.toString()) as RegExpExecArray
  const { applyEdits, modify } = await import('jsonc-parser')
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length }
  const edits = modify(text, ['msw', 'workerDirectory'], folders, { formattingOptions })
  writeFileAtomically(path, mark + applyEdits(text, edits))
}
