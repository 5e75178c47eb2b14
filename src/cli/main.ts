import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { distFolder } from '../files/dist-folder.ts'
import { readJsonFile } from '../files/read-json.ts'
import { suggest, UsageError } from './flags.ts'

interface Command {
  readonly usage: string
  readonly summary: string
  /** Gives the exit code. Each command loads its own code, so that none pays for another. */
  run(argv: string[]): Promise<number>
}

const COMMANDS: Readonly<Record<string, Command>> = {
  serve: {
    usage: 'serve PATH...',
    summary: 'Serve a mocks module, WireMock mappings, a db.json or a HAR file',
    run: async (argv) => (await import('./serve.ts')).runServe(argv),
  },
  run: {
    usage: 'run PATH... -- COMMAND',
    summary: "Serve mocks, and answer a command's requests with them",
    run: async (argv) => (await import('./run.ts')).runWithMocks(argv),
  },
  init: {
    usage: 'init DIR [--save]',
    summary: 'Copy the Service Worker script into your static files',
    run: async (argv) => {
      ;(await import('./init.ts')).runInit(argv)
      return 0
    },
  },
}

const USAGE = `Usage: mockloom COMMAND [flags]

${Object.values(COMMANDS)
  .map(({ usage, summary }) => `  ${usage.padEnd(24)}${summary}`)
  .join('\n')}

  -h, --help              Show this, or after a command, its flags
  -v, --version           Show the version`

/** Gives the exit code: 1 for a failure, 2 for a mistake on the command line. */
export async function main([name, ...argv]: string[]): Promise<number> {
  if (name === undefined || ['-h', '--help', 'help'].includes(name)) {
    console.log(USAGE)
    return 0
  }
  if (name === '-v' || name === '--version' || argv[0] === '--version') {
    console.log((readJsonFile(join(distFolder(), '../package.json')) as { version: string }).version)
    return 0
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  try {
    if (command) return await command.run(argv)
    const advice = existsSync(name)
      ? ` Did you mean "mockloom serve ${name}"?`
      : suggest(name, Object.keys(COMMANDS), '')
    throw new UsageError(`There is no command "${name}".${advice}`)
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`[mockloom] ${error.message} See "mockloom ${command ? `${name} ` : ''}--help".`)
      return 2
    }
    // Our own errors say all there is to say; anything else is a fault whose stack is needed.
    console.error(error instanceof Error && error.message.startsWith('[mockloom]') ? error.message : error)
    return 1
  }
}
