import type { Socket } from 'node:net'
import type { ClientOptions, WebSocket } from 'ws'
import { direct } from '../../sources/node/upstream.ts'
import { Line } from './line.ts'
import { FORWARD_ROUTE, PROTOCOL_VERSION, VERSION_HEADER } from './protocol.ts'

const HANDSHAKE_TIMEOUT_MS = 30_000
const NOT_MOCKLOOM = 'what listens there is not mockloom'
/** The answer's own words are never quoted: the app may show the error to a caller who chose the port. */
const REFUSALS: Readonly<Record<number, string>> = {
  400: `${NOT_MOCKLOOM}, or is another release of it`,
  401: 'it asks for its admin token, which belongs in MOCKLOOM_ADMIN_TOKEN',
  403: 'it does not admit this caller without --admin-token or --allow-host',
}

/** The preload's connection to one set of mocks. It keeps the process alive only while something holds it. */
export class MocksConnection {
  readonly line: Line = new Line('preload', (frame) => this.#write(frame))
  readonly #onClose: () => void
  /** Held back until the other side has shown that it is mockloom. */
  #unsent: Buffer[] = []
  #socket: WebSocket | undefined
  #transport: Socket | undefined
  #holds = 0
  #closed = false

  /** `base` ends in a slash. */
  constructor(base: string, token: string | undefined, onClose: () => void) {
    this.#onClose = onClose
    this.#dial(base, token).catch((error: unknown) => this.#close(error as Error))
  }

  /** Gives the release, which may be called more than once. */
  hold(): () => void {
    if (this.#holds++ === 0) this.#transport?.ref()
    let released = false
    return () => {
      if (!released && --this.#holds === 0) this.#transport?.unref()
      released = true
    }
  }

  #write(frame: Buffer): void {
    if (this.#socket) this.#socket.send(frame)
    else this.#unsent.push(frame)
  }

  async #dial(base: string, token: string | undefined): Promise<void> {
    const { WebSocket } = await import('ws')
    const options: ClientOptions = {
      headers: { [VERSION_HEADER]: PROTOCOL_VERSION, ...(token ? { authorization: `Bearer ${token}` } : {}) },
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
      perMessageDeflate: false,
      // Masks guard proxies against what a page's script sends. A mask of zeros saves a copy of each frame.
      generateMask: (mask) => void mask.fill(0),
    }
    const socket = new WebSocket(`${base.replace(/^http/, 'ws')}__mockloom/${FORWARD_ROUTE}`, direct(options))
    const refuse = (error: Error): void => {
      this.#close(error)
      socket.terminate()
    }
    socket.on('error', (error) => this.#close(error))
    socket.on('close', () => this.#close(new Error('the connection closed')))
    socket.on('unexpected-response', (_request, { statusCode = 0 }) =>
      refuse(new Error(REFUSALS[statusCode] ?? NOT_MOCKLOOM)),
    )
    socket.on('upgrade', (response) => {
      if (response.headers[VERSION_HEADER] === PROTOCOL_VERSION) this.#transport = response.socket
      else refuse(new Error(NOT_MOCKLOOM))
    })
    socket.on('open', () => {
      this.#socket = socket
      if (this.#holds === 0) this.#transport?.unref()
      for (const frame of this.#unsent.splice(0)) socket.send(frame)
    })
    socket.on('message', (frame: Buffer) => {
      try {
        this.line.receive(frame)
      } catch (error) {
        refuse(error as Error)
      }
    })
  }

  #close(error: Error): void {
    if (this.#closed) return
    this.#closed = true
    this.#unsent = []
    this.#onClose()
    this.line.close(error)
  }
}
