import { type ChildProcess, spawn } from 'node:child_process'
import { constants } from 'node:os'
import { join } from 'node:path'
import type { UnhandledFrameStrategy } from '../dialects/msw/unhandled.ts'
import { distFolder } from '../files/dist-folder.ts'
import type { ServeOptions } from '../server/options.ts'
import { startServer } from '../server/serve.ts'
import { UsageError } from './flags.ts'
import { readServeFlags } from './serve-flags.ts'
import { describeRequest, describeStart } from './serve-output.ts'

const USAGE = `Usage: mockloom run PATH... [flags] -- COMMAND [ARGUMENT...]

Serves mocks as "mockloom serve" does, and runs a command whose Node.js processes send their
requests to them. It passes on signals, and ends with the command's exit code.

      --block-unhandled    Fail a request that no handler answers, unless it is for loopback
  -p, --port N             The port of the mocks (any free one)

The other flags of "mockloom serve" apply too.`

const BLOCK_FLAG = '--block-unhandled'
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const
const WINDOWS = process.platform === 'win32'

/** Gives the command's exit code, or as a shell does, 128 and the number of the signal that ended it. */
export async function runWithMocks(argv: readonly string[]): Promise<number> {
  const divide = argv.includes('--') ? argv.indexOf('--') : argv.length
  const own = argv.slice(0, divide)
  const [command, ...parameters] = argv.slice(divide + 1)
  if (!command && !own.includes('--help') && !own.includes('-h')) {
    throw new UsageError('There is no command to run. Put it after "--", as in "mockloom run mocks.js -- node app.js".')
  }
  const { options, help, verbose, quiet } = readServeFlags(own.filter((word) => word !== BLOCK_FLAG))
  if (help || !command) {
    console.log(USAGE)
    return 0
  }
  const onUnhandledRequest: UnhandledFrameStrategy = own.includes(BLOCK_FLAG) ? 'block' : quiet ? 'bypass' : 'warn'
  const started = await startServer({ ...withPlainPort(options), onUnhandledRequest })
  const { server, scope } = started
  // Standard output belongs to the command.
  if (verbose && !quiet)
    scope.journal.subscribe((record) => console.error(describeRequest(record)), { withChildren: true })
  if (!quiet) console.error(describeStart(started))
  try {
    const env = environmentFor(server.url, options.adminToken)
    // Only a shell finds the .cmd files that npm makes on Windows.
    const child = WINDOWS
      ? spawn([command, ...parameters].map(quoteForCmd).join(' '), { env, stdio: 'inherit', shell: true })
      : spawn(command, parameters, { env, stdio: 'inherit' })
    return await exitCodeOf(child, command)
  } finally {
    await server.close()
  }
}

/** The command has no reason to trust the certificate, so on loopback it reaches the mocks by a port without one. */
function withPlainPort(options: ServeOptions): ServeOptions {
  const { tls, host, port = 0 } = options
  return tls && tls.port === undefined && host === undefined ? { ...options, port: 0, tls: { ...tls, port } } : options
}

function environmentFor(url: string, token: string | undefined): NodeJS.ProcessEnv {
  // By its path, since the command may run in a folder that cannot resolve the package.
  const preload = `--require "${join(distFolder(), 'register.cjs').replace(/["\\]/g, '\\$&')}"`
  return {
    ...process.env,
    MOCKLOOM_URL: url,
    ...(token === undefined ? {} : { MOCKLOOM_ADMIN_TOKEN: token }),
    NODE_OPTIONS: [preload, process.env.NODE_OPTIONS].filter(Boolean).join(' '),
  }
}

function exitCodeOf(child: ChildProcess, command: string): Promise<number> {
  // Windows gives Ctrl+C to both processes, and `kill` there would end the child before it has cleaned up.
  for (const signal of WINDOWS ? SIGNALS.slice(0, 1) : SIGNALS) process.on(signal, () => WINDOWS || child.kill(signal))
  return new Promise((resolve) => {
    child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal as NodeJS.Signals]))
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      const problem = code === 'ENOENT' ? 'there is no such program on the PATH' : message
      console.error(`[mockloom] "${command}" cannot be started: ${problem}.`)
      resolve(code === 'ENOENT' ? 127 : 126)
    })
  })
}

function quoteForCmd(word: string): string {
  return /^[\w./:\\=-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`
}
