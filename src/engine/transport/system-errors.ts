import { web } from '../runtime/platform.ts'

/** libuv's numbers, as on Linux. */
const ERRNO = { ECONNRESET: -104, ECONNREFUSED: -111, ENOTFOUND: -3008 }

/** The error that Node's socket gives for this fault on the way to `url`. */
export function systemError(kind: 'reset' | 'refused' | 'dns', url: string): Error {
  const { hostname, port: given, protocol } = new web.URL(url)
  const address = hostname.replace(/^\[|\]$/g, '')
  const port = Number(given || (protocol.endsWith('s:') ? 443 : 80))
  if (kind === 'reset') return errorOf('read', 'ECONNRESET', '', {})
  if (kind === 'dns') return errorOf('getaddrinfo', 'ENOTFOUND', ` ${address}`, { hostname: address })
  return errorOf('connect', 'ECONNREFUSED', ` ${address}:${port}`, { address, port })
}

function errorOf(syscall: string, code: keyof typeof ERRNO, place: string, facts: object): Error {
  return Object.assign(new Error(`${syscall} ${code}${place}`), { errno: ERRNO[code], code, syscall, ...facts })
}
