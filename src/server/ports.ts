import type { Decide } from '../engine/hub.ts'
import { openPort } from '../sources/node/port.ts'
import type { ServeOptions } from './options.ts'

export const DEFAULT_HOST = '127.0.0.1'
const DEFAULT_MAX_BODY_BYTES = 64 * 1024 * 1024
const DEFAULT_MAX_HEADER_BYTES = 64 * 1024

export type Port = Awaited<ReturnType<typeof openPort>>

/** The main port, and a second one for HTTPS if that was asked for. If one fails, none stays open. */
export async function openPorts(decide: Decide, options: ServeOptions): Promise<[main: Port, secure?: Port]> {
  const {
    host = DEFAULT_HOST,
    port = 0,
    tls,
    maxBodyBytes = DEFAULT_MAX_BODY_BYTES,
    maxHeaderBytes = DEFAULT_MAX_HEADER_BYTES,
  } = options
  const open = (number: number, secure: boolean): Promise<Port> => {
    if (!Number.isInteger(number) || number < 0 || number > 65535) {
      throw new RangeError(
        `[mockloom] ${String(number)} is no port. Give a whole number up to 65535, or 0 for any free one.`,
      )
    }
    const keys = secure && tls ? { key: Buffer.from(tls.key), cert: Buffer.from(tls.cert) } : undefined
    return openPort(decide, { host, port: number, tls: keys, maxBodyBytes, maxHeaderBytes }).catch((error: unknown) => {
      throw explain(error as NodeJS.ErrnoException, host, number)
    })
  }

  if (tls?.port === undefined) return [await open(port, true)]
  const main = await open(port, false)
  try {
    return [main, await open(tls.port, true)]
  } catch (error) {
    await main.close()
    throw error
  }
}

function explain(error: NodeJS.ErrnoException, host: string, port: number): Error {
  const { code = '' } = error
  const problems: Record<string, string> = {
    EADDRINUSE: `Port ${port} on ${host} is in use. Stop what listens there, or choose another with --port (0 takes any free one).`,
    EACCES: `Port ${port} needs more rights than this user has. Choose one above 1023 with --port.`,
    EADDRNOTAVAIL: `${host} is not an address of this machine. Choose another with --host.`,
    ENOTFOUND: `The host ${host} has no address. Choose another with --host.`,
  }
  const problem = code.startsWith('ERR_OSSL')
    ? `The key or certificate cannot be used (${error.message}). Give a matching pair in PEM form.`
    : problems[code]
  return problem === undefined ? error : Object.assign(new Error(`[mockloom] ${problem}`, { cause: error }), { code })
}
