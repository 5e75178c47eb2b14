import { createRequire } from 'node:module'
import { resolve, sep } from 'node:path'
import { distFolder } from '../../files/dist-folder.ts'
import { FileError, readFile } from '../../files/read-json.ts'

export interface LoadedModule {
  readonly exports: Readonly<Record<string, unknown>>
  /** The module and the user's own files that it imports. */
  readonly files: readonly string[]
}

/** Runs a JavaScript or TypeScript module afresh, with all of the user's own files that it imports. */
export async function loadModule(path: string): Promise<LoadedModule> {
  const file = resolve(path)
  const source = readFile(path).toString()
  const { createJiti } = await import('jiti')
  // Packages are left to Node where it can require them, which is far quicker than transforming them.
  const jiti = createJiti(file, { interopDefault: false, nativeModules: process.features.require_module ? ['.+'] : [] })
  const { cache } = createRequire(file)
  const known = new Set(Object.keys(cache))
  const ownFiles = (): string[] =>
    Object.keys(cache).filter(
      (name) => !known.has(name) && !name.includes(`${sep}node_modules${sep}`) && !name.startsWith(distFolder() + sep),
    )

  // Node never forgets an ES module, so each is transformed and run as CommonJS. Only top-level await needs the async way.
  const run = (async: boolean): unknown => jiti.evalModule(source, { filename: file, forceTranspile: true, async })
  const forget = (): void => ownFiles().forEach((name) => delete cache[name])
  try {
    let exports: unknown
    try {
      exports = run(false)
    } catch (error) {
      // The transform has checked the syntax already, so a SyntaxError here is an `await` at the top.
      if (!/^SyntaxError|ERR_REQUIRE_ASYNC_MODULE|top-level await/.test(String(error))) throw error
      forget()
      exports = await run(true)
    }
    return { exports: exports as LoadedModule['exports'], files: [...new Set([file, ...ownFiles()])] }
  } catch (error) {
    throw explain(path, error)
  } finally {
    forget()
  }
}

function explain(path: string, error: unknown): FileError {
  const { message, stack = '' } = error instanceof Error ? error : new Error(String(error))
  const [, file, line] = /(?:^|[\s(])((?:[A-Z]:)?[\\/][^\s():]+):(\d+)/m.exec(`${message}\n${ownFrames(stack)}`) ?? []
  const cause = (message.split('\n')[0] as string)
    .replace(/^\[mockloom\] /, '')
    .trim()
    .replace(/\.$/, '')
  const culprit = file === undefined || file === resolve(path) ? path : file
  return new FileError(culprit, `it failed to load: ${cause}.`, { line: line === undefined ? undefined : Number(line) })
}

function ownFrames(stack: string): string {
  return stack
    .split('\n')
    .filter((frame) => /^\s+at /.test(frame) && !frame.includes('node_modules') && !frame.includes(distFolder()))
    .join('\n')
}
