import type { OutgoingMessage } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { builtin } from './builtins.ts'

type Callback = (error?: Error | null) => void

// Taken at load, before a test can fake it.
const nextTurn = builtin('timers').setImmediate
const NodeSocket: typeof Socket = builtin('net').Socket
const LOOPBACK = '127.0.0.1'

let realProcess: NodeJS.Process | undefined

/** As Node's own streams do it. Jest gives each test file a `process` of its own, and fakes that one's `nextTick`. */
function nextTick(callback: () => void): void {
  ;(realProcess ??= builtin('vm').runInThisContext('process') as NodeJS.Process).nextTick(callback)
}

/**
 * One end of a connection in memory. As on a network, a request arrives a turn of the event loop after it is written,
 * and its answer at least a turn later. A writer waits while its reader does not read. It never keeps the
 * process alive.
 */
export class MemorySocket extends NodeSocket {
  /** Sees each chunk that arrives, and gives what is read in its place. */
  onArrival: ((chunk: Buffer) => Buffer) | undefined
  /** The real socket that a passthrough used, whose addresses and certificate this one then shows. */
  real: Socket | undefined
  #peer: MemorySocket = this
  #isServer = false
  #port = 0
  #received = 0
  #sent = 0
  #resumeWriter: Callback | undefined
  /** A turn has passed since the client's last bytes came, so the start of a late answer need not wait for another. */
  #isLate = false

  static pair(port: number = 0): [client: MemorySocket, server: MemorySocket] {
    const client = new MemorySocket()
    const server = new MemorySocket({ allowHalfOpen: true })
    client.#peer = server
    client.#port = port
    server.#peer = client
    server.#isServer = true
    return [client, server]
  }

  /** Goes through the events of a socket that connects. */
  announce(host: string, secure: boolean): void {
    Object.assign(this, { connecting: true })
    nextTurn(() => {
      if (this.destroyed) return
      if (builtin('net').isIP(host) === 0) this.emit('lookup', null, LOOPBACK, 4, host)
      Object.assign(this, { connecting: false })
      for (const event of secure ? ['connect', 'ready', 'secure', 'secureConnect'] : ['connect', 'ready']) {
        if (!this.destroyed) this.emit(event)
      }
    })
  }

  override _write(chunk: Buffer | string, encoding: BufferEncoding, callback: Callback): void {
    this.#send(Buffer.from(chunk as string, encoding), callback)
  }

  override _writev(writes: { chunk: Buffer | string; encoding: BufferEncoding }[], callback: Callback): void {
    const chunks = writes.map(({ chunk, encoding }) =>
      typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
    )
    this.#send(Buffer.concat(chunks), callback)
  }

  override _read(): void {
    this.#releaseWriter()
  }

  override _final(callback: Callback): void {
    nextTurn(() => {
      this.#peer.push(null)
      callback()
    })
  }

  override _destroy(error: Error | null, callback: Callback): void {
    const peer = this.#peer
    nextTurn(() => {
      this.#releaseWriter()
      // A client may still read what its server sent before it left.
      if (this.#isServer) peer.push(null)
      else peer.destroy()
    })
    super._destroy(error, callback)
  }

  override ref(): this {
    return this
  }

  override unref(): this {
    return this
  }

  override resetAndDestroy(): this {
    return this.destroy()
  }

  override address(): AddressInfo {
    return { address: this.localAddress as string, family: this.localFamily as string, port: this.localPort as number }
  }

  #send(bytes: Buffer, callback: Callback): void {
    const peer = this.#peer
    this.#sent += bytes.length
    this.#noteActivity()
    const schedule = this.#isLate ? nextTick : nextTurn
    this.#isLate = false
    schedule(() => {
      if (peer.destroyed || bytes.length === 0) return callback()
      if (peer.#isServer) peer.#awaitTurn()
      peer.#received += bytes.length
      peer.#noteActivity()
      peer.#resumeWriter = callback
      if (peer.push(peer.onArrival?.(bytes) ?? bytes)) peer.#releaseWriter()
    })
  }

  #awaitTurn(): void {
    this.#isLate = false
    nextTurn(() => (this.#isLate = true))
  }

  #releaseWriter(): void {
    const resume = this.#resumeWriter
    if (!resume) return
    this.#resumeWriter = undefined
    resume()
    this.#peer.#drainMessage()
  }

  /**
   * Some releases of Node (24.24, 26.10) gather a message's writes until the next tick, and count them with what its
   * socket still holds. If the socket empties meanwhile, as only one in memory can, the message waits for a `drain`
   * that Node never sends.
   */
  #drainMessage(): void {
    const message = (this as { _httpMessage?: OutgoingMessage | null })._httpMessage
    if (message?.writableNeedDrain && message.writableLength === 0) this.emit('drain')
  }

  /** Restarts the idle timeout. */
  #noteActivity(): void {
    ;(this as unknown as { _unrefTimer?(): void })._unrefTimer?.()
  }

  static {
    const getters: Record<string, (socket: MemorySocket) => unknown> = {
      bytesRead: (socket) => socket.#received,
      bytesWritten: (socket) => socket.#sent,
      pending: (socket) => socket.connecting,
      remoteAddress: (socket) => socket.real?.remoteAddress ?? LOOPBACK,
      remoteFamily: (socket) => socket.real?.remoteFamily ?? 'IPv4',
      remotePort: (socket) => socket.real?.remotePort ?? socket.#port,
      localAddress: (socket) => socket.real?.localAddress ?? LOOPBACK,
      localFamily: (socket) => socket.real?.localFamily ?? 'IPv4',
      localPort: (socket) => socket.real?.localPort ?? 0,
    }
    for (const [name, read] of Object.entries(getters)) {
      Object.defineProperty(this.prototype, name, {
        get(this: MemorySocket) {
          return read(this)
        },
      })
    }
  }
}

/** What a TLS socket tells of its handshake, when there has been no real one. */
const HANDSHAKE: Record<string, () => unknown> = {
  getPeerCertificate: () => ({}),
  getPeerX509Certificate: () => undefined,
  getCertificate: () => ({}),
  getCipher: () => ({ name: 'TLS_AES_256_GCM_SHA384', standardName: 'TLS_AES_256_GCM_SHA384', version: 'TLSv1.3' }),
  getProtocol: () => 'TLSv1.3',
  getSession: () => undefined,
  isSessionReused: () => false,
}

let securePrototype: object | undefined

/** Makes it a `TLSSocket` to all who ask, though nothing is encrypted. */
export function disguiseAsTls(socket: MemorySocket, servername: string | false, alpnProtocol: string | false): void {
  Object.setPrototypeOf(socket, (securePrototype ??= createSecurePrototype()))
  Object.assign(socket, { encrypted: true, servername, alpnProtocol })
}

function createSecurePrototype(): object {
  const { constructor: _, ...members } = Object.getOwnPropertyDescriptors(MemorySocket.prototype)
  const prototype = Object.create(builtin('tls').TLSSocket.prototype, members) as Record<string, unknown>
  for (const [name, fallback] of Object.entries(HANDSHAKE)) {
    prototype[name] = function (this: MemorySocket, ...parameters: unknown[]): unknown {
      const method: unknown = this.real && Reflect.get(this.real, name)
      return typeof method === 'function' ? (Reflect.apply(method, this.real, parameters) as unknown) : fallback()
    }
  }
  const shown = (name: 'authorized' | 'authorizationError', fallback: unknown): PropertyDescriptor => ({
    get(this: MemorySocket): unknown {
      return (this.real as TLSSocket | undefined)?.[name] ?? fallback
    },
  })
  return Object.defineProperties(prototype, {
    authorized: shown('authorized', true),
    authorizationError: shown('authorizationError', null),
  })
}
