import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { distFolder, WORKER_SCRIPT_NAME } from '../files/dist-folder.ts'
import { loadJsonc } from '../files/json-positions.ts'
import { FileError, readFile, readJsonFile } from '../files/read-json.ts'
import { writeFileAtomically } from '../files/write-atomically.ts'
import { isRecord } from '../match/kind.ts'
import { describeFlags, type Flags, parseFlags, toggle, UsageError, valued } from './flags.ts'

const FLAGS: Flags = {
  save: toggle('Add DIR to that list'),
  'no-save': toggle(),
  cwd: valued('FOLDER', 'Where package.json is, and what DIR is relative to'),
  help: toggle('Show this', { short: 'h' }),
}

const USAGE = `Usage: mockloom init [DIR] [flags]

Copies ${WORKER_SCRIPT_NAME} into DIR, the folder that your server shows at "/".
Without DIR it refreshes the copies that package.json lists in "msw.workerDirectory".

${describeFlags(FLAGS)}`

export function runInit(argv: readonly string[]): void {
  const { values, positionals } = parseFlags(argv, FLAGS)
  if (values.help) return console.log(USAGE)
  if (positionals.length > 1) throw new UsageError(`init takes one folder, and got ${positionals.length}.`)
  const [folder] = positionals
  const save = values.save === true && !values['no-save']
  const cwd = (values.cwd as string | undefined) ?? '.'
  const manifestPath = resolve(cwd, 'package.json')
  if (folder === undefined && save) throw new UsageError('--save needs a folder, as in `mockloom init public --save`.')

  // Read first, so that a broken package.json stops the command before it has changed anything.
  const manifest = save || (folder === undefined && existsSync(manifestPath)) ? readManifest(manifestPath) : undefined
  const saved = manifest?.folders ?? []
  const folders = folder === undefined ? saved : [folder]
  if (folders.length === 0) throw new UsageError('Name the folder of your static files, as in `mockloom init public`.')

  const script = readFileSync(join(distFolder(), WORKER_SCRIPT_NAME))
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
    saveFolders(manifestPath, [...saved, folder.replaceAll('\\', '/')])
    console.log(`Added "${folder}" to "msw.workerDirectory" in ${manifestPath}`)
  }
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
function saveFolders(path: string, folders: string[]): void {
  const bytes = readFile(path)
  if (bytes.includes(0)) throw new FileError(path, 'it is not in UTF-8, which npm needs. Save it as UTF-8.')
  const [, mark, text = ''] = /^(\ufeff?)([^]*)$/.exec(bytes.toString()) as RegExpExecArray
  const { applyEdits, modify } = loadJsonc()
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length }
  const edits = modify(text, ['msw', 'workerDirectory'], folders, { formattingOptions })
  writeFileAtomically(path, mark + applyEdits(text, edits))
}
