import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import { web } from '../../engine/runtime/platform.ts'
import { patch, type Undo } from '../../engine/runtime/patch.ts'
import { builtin } from './builtins.ts'
import type { Caller, Connection } from './connection.ts'
import { hiddenField } from './hidden-field.ts'
import type { MemorySocket } from './memory-socket.ts'
import type { Switchboard } from './switchboard.ts'
import { isSentDirectly } from './upstream.ts'

type OpenStream = (this: ClientHttp2Session, headers?: unknown, options?: unknown) => ClientHttp2Stream

let sessionPrototype: { request: OpenStream } | undefined

/**
 * Sees each stream that a client opens, to note its async context. A stream of a session on a real socket, such
 * as one from before `listen()`, is opened on a twin in memory, whose passthroughs use the real session.
 */
export function interceptHttp2Streams(
  board: Switchboard,
  announcedCaller: (session: ClientHttp2Session) => Caller | undefined,
): Undo {
  const prototype = (sessionPrototype ??= findSessionPrototype())
  const original = prototype.request
  const twins = new WeakMap<ClientHttp2Session, ClientHttp2Session>()

  const request: OpenStream = function (headers, options) {
    if (!board.isActive() || isSentDirectly(options) || this.closed || this.destroyed) {
      return original.call(this, headers, options)
    }
    const caller = announcedCaller(this) ?? board.caller()
    let twin = twins.get(this)
    if (!connectionOf(board, this) && (!twin || twin.destroyed)) twins.set(this, (twin = createTwin(board, this)))
    const stream = original.call(twin ?? this, headers, options)
    connectionOf(board, twin ?? this)?.expect({ ...caller, stream })
    return stream
  }
  return patch(prototype, 'request', request)
}

/** Node wraps a socket that has no handle, and the session then takes it for a plain one. */
export function showAsSecure(socket: MemorySocket, origin: string): void {
  socket.once('pause', () => {
    // A session notes itself on its socket, under a key that differs between versions, and then pauses it.
    const fields = Reflect.ownKeys(socket).map((key): unknown => Reflect.get(socket, key))
    const session = fields.find((field) => field && Object.getPrototypeOf(field) === sessionPrototype)
    if (!session) return
    Object.defineProperties(session, {
      encrypted: { value: true, configurable: true },
      alpnProtocol: { value: 'h2', configurable: true },
      originSet: { value: [new web.URL(origin).origin], configurable: true },
    })
  })
}

function connectionOf(board: Switchboard, session: ClientHttp2Session): Connection | undefined {
  return board.connectionOf((session.socket as { stream?: unknown } | undefined)?.stream)
}

function createTwin(board: Switchboard, real: ClientHttp2Session): ClientHttp2Session {
  const authority = String(hiddenField<string>(real, 'authority')).replace(/^([^[].*:.*):(\d+)$/, '[$1]:$2')
  const origin = `${String(hiddenField<string>(real, 'protocol'))}//${authority}`
  const unavailable = (): never => {
    throw new Error('[mockloom] This connection speaks HTTP/2 alone.')
  }
  const { client } = board.open({
    origin,
    server: { session: () => Promise.resolve(real), request: unavailable, requestOptions: unavailable },
  })
  const twin = builtin('http2').connect(origin, { createConnection: () => client })
  real.once('close', () => twin.close())
  // Each of its streams reports the error too.
  return twin.on('error', () => {})
}

/** The class is not exported, so it is taken from a session that never connects. */
function findSessionPrototype(): { request: OpenStream } {
  // With a handle to show, it is not wrapped in streams, which would take milliseconds. Nothing is left to close.
  const socket = Object.assign(new (builtin('events'))(), { connecting: true, _handle: { isStreamBase: true } })
  const session = builtin('http2').connect('http://localhost', { createConnection: () => socket as unknown as Socket })
  return Object.getPrototypeOf(session) as { request: OpenStream }
}
