import type { Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import { applyAll, patch, type Undo } from '../../engine/runtime/patch.ts'
import { builtin } from './builtins.ts'
import { showAsSecure } from './http2-sessions.ts'
import { type Dial, whenConnected } from './real-server.ts'
import { type Endpoint, originOf, type Switchboard } from './switchboard.ts'

type Options = ConnectionOptions & { timeout?: number; signal?: AbortSignal }
type Connect = (...parameters: unknown[]) => Socket

/** Says, of a connection that is being opened, which origin undici wants it for. */
export type Announcement = (options: { port?: number | string; path?: string }) => string | undefined

const NODE_HTTP2 = 'node:internal/http2/core'
/** got's HTTP/2 layer. It dials by itself, and first probes which version the server speaks. */
const GOT_HTTP2 = /[\\/](http2-wrapper|resolve-alpn)[\\/]/
/** Enough to see past a `createConnection` option and another library's wrapper. */
const CALLER_DEPTH = 4

/**
 * Puts a connection in memory in place of each `net.connect` and `tls.connect` that is known to be for HTTP:
 * undici has announced it, `http2.connect` makes it, or it runs over a connection of ours. No other is touched.
 */
export function interceptDialling(board: Switchboard, takeAnnouncement: Announcement): Undo {
  const wrap = (original: Connect, secure: boolean): Connect =>
    function connect(this: unknown, ...parameters: unknown[]): Socket {
      if (!board.isActive()) return original.apply(this, parameters)
      const options = optionsIn(parameters)
      const beneath = board.connectionOf(options.socket)
      const announced = options.socket && !beneath ? undefined : takeAnnouncement(options)
      const callers = !announced && (beneath || !options.socket) ? callersOf(connect) : []
      const isForGot = callers.some((file) => GOT_HTTP2.test(file))
      const http2 = isForGot || callers.includes(NODE_HTTP2)
      if (!beneath?.route.dial && !announced && !http2) return original.apply(this, parameters)

      const offersOnlyHttp2 = Array.isArray(options.ALPNProtocols) && options.ALPNProtocols.join() === 'h2'
      const endpoint: Endpoint = {
        host: options.host ?? 'localhost',
        port: Number(options.port ?? (secure ? 443 : 80)),
        tls: secure
          ? { servername: options.servername, alpnProtocol: http2 || offersOnlyHttp2 ? 'h2' : 'http/1.1' }
          : undefined,
      }
      const origin = announced ?? beneath?.route.origin.replace(/^http:/, 'https:') ?? originOf(endpoint)
      const dial: Dial = async (only) => {
        const real = original({
          ...options,
          // We told its probe HTTP/2, which the real server may not bear out.
          ...(isForGot ? { ALPNProtocols: ['h2', 'http/1.1'] } : {}),
          ...(only && secure ? { ALPNProtocols: [only] } : {}),
          ...(beneath ? { socket: await beneath.route.dial?.() } : {}),
        })
        real.on('session', (session) => client.emit('session', session))
        return whenConnected(real, secure ? 'secureConnect' : 'connect', client)
      }
      const { client } = board.connect(endpoint, { origin, dial })
      const onConnect = parameters.at(-1)
      if (typeof onConnect === 'function') client.once(secure ? 'secureConnect' : 'connect', onConnect as () => void)
      if (options.timeout) client.setTimeout(options.timeout)
      if (secure) showAsSecure(client, origin)
      if (beneath) closeTogether(client, options.socket as Socket)
      return client
    }

  const net = builtin('net')
  const tls = builtin('tls')
  const plain = wrap(net.connect as Connect, false)
  return applyAll([
    () => patch(net, 'connect', plain),
    () => patch(net, 'createConnection', plain),
    () => patch(tls, 'connect', wrap(tls.connect as Connect, true)),
  ])
}

/** A copy, since the dial may come much later, of every form of the arguments: `(options)`, `(port, host?, options?)` and `(path, options?)`. */
function optionsIn(parameters: readonly unknown[]): Options {
  const [first, second] = parameters
  const options = parameters.find((given) => typeof given === 'object' && given !== null) as Options | undefined
  if (typeof first === 'object') return { ...options }
  if (Number.isNaN(Number(first))) return { path: first as string, ...options }
  return { port: Number(first), ...(typeof second === 'string' ? { host: second } : {}), ...options }
}

/** The files that called `callee`. Only the stack can tell, since a reference to `http2.connect` may have been taken before any patch. */
function callersOf(callee: Connect): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  const holder: { stack?: unknown } = {}
  // Reflect.set, since a hardened realm freezes Error.
  Reflect.set(Error, 'stackTraceLimit', CALLER_DEPTH)
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) =>
    sites.map((site) => site.getFileName()),
  )
  Error.captureStackTrace(holder, callee)
  const files = holder.stack
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return Array.isArray(files) ? files.map(String) : []
}

function closeTogether(one: Socket, other: Socket): void {
  one.once('close', () => other.destroy())
  other.once('close', () => one.destroy())
}
