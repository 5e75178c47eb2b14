import type { IncomingMessage, RequestOptions } from 'node:http'
import { createRequire } from 'node:module'
import type { Duplex } from 'node:stream'
import type * as Ws from 'ws'
import { toBytes } from '../../engine/http/bytes.ts'
import { chunksOf } from '../../engine/http/chunks.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import { type FaultOutcome, isStreamed, type MockResponse, type PassthroughOutcome } from '../../engine/outcome.ts'
import { frameContent } from '../../engine/transport/reported-socket.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import {
  createSequence,
  protocolsOf,
  type SocketData,
  type SocketListener,
  type SocketPeer,
  type UpstreamSocket,
} from '../../engine/transport/websocket.ts'
import { pump } from './message-body.ts'
import { endToEndHeaders, groupHeaders, serialiseHead } from './raw-headers.ts'

/** A WebSocket's handshake that has reached the port or an intercepted connection. */
export interface WebSocketUpgrade {
  readonly request: IncomingRequest
  /** The arguments of the Node server's `upgrade` event. */
  readonly message: IncomingMessage
  readonly socket: Duplex
  readonly head: Buffer
  readonly decide: Decide
  /** Options with which a request reaches the real server as the client's would have, and is not intercepted. */
  upstreamOptions(): RequestOptions
  /** Joins the client to the real server, byte for byte. */
  passThrough(outcome: PassthroughOutcome): void
  fail(outcome: FaultOutcome): void
}

/** `ws` writes these itself. */
const HANDSHAKE_HEADER = /^(host|sec-websocket-.*)$/i

export async function answerWebSocketUpgrade(upgrade: WebSocketUpgrade): Promise<void> {
  const { socket } = upgrade
  // A client that resets its connection is no error of the process.
  socket.on('error', () => {})
  const outcome = await upgrade.decide(upgrade.request)
  if (outcome.type === 'passthrough') upgrade.passThrough(outcome)
  else if (outcome.type === 'response') await refuse(socket, outcome.response)
  else if (outcome.type === 'upgrade') outcome.connect(peerOf(upgrade))
  else if (outcome.kind !== 'hang') upgrade.fail(outcome)
}

async function refuse(socket: Duplex, { status, statusText, headers, body }: MockResponse): Promise<void> {
  const firstLine = `HTTP/1.1 ${status} ${statusText ?? statusTextOf(status)}`
  socket.write(serialiseHead(firstLine, [...endToEndHeaders(headers), ['Connection', 'close']]))
  socket.resume()
  if (isStreamed(body)) await pump(chunksOf(body), socket).catch(() => socket.destroy())
  else if (body) socket.write(body)
  socket.end()
}

function peerOf(upgrade: WebSocketUpgrade): SocketPeer {
  const { request, message, socket, head } = upgrade
  const offered = [protocolsOf(request) ?? []].flat()
  const inOrder = createSequence()
  let listener: SocketListener | undefined
  let client: Ws.WebSocket | undefined
  let accepted = false

  const accept = (protocol: string, headers: HeaderList): void => {
    if (accepted) return
    accepted = true
    const server = new (loadWs().WebSocketServer)({
      noServer: true,
      clientTracking: false,
      handleProtocols: () => protocol || false,
    })
    server.on('headers', (lines) => lines.push(...ownHeaders(headers).map(([name, value]) => `${name}: ${value}`)))
    // The callback is called at once, or never when the handshake is malformed or the client has gone.
    server.handleUpgrade(message, socket, head, (opened) => {
      client = opened
      client.on('message', (data: Buffer, binary) => listener?.message(binary ? data : data.toString()))
      client.on('close', (code, reason) => listener?.close(code, reason.toString()))
      // A bad frame closes the connection, and the handler hears of that.
      client.on('error', () => {})
    })
    if (!client) listener?.close(1006, '')
  }

  return {
    listen: (given) => void (listener = given),
    accept,
    send: (data) => inOrder(copyOf(data), (content) => client?.send(content)),
    close(code, reason) {
      // Only an open connection can carry a close code.
      accept(offered[0] ?? '', [])
      inOrder(code, () => {
        if (code === 1005) client?.close()
        else if (isSendable(code)) client?.close(code, reason)
        else socket.end()
      })
    },
    dial: (url) =>
      new (loadWs().WebSocket)(url, offered, {
        ...(upgrade.upstreamOptions() as Ws.ClientOptions),
        headers: groupHeaders(ownHeaders(outgoingHeaders(request))) as Record<string, string>,
      }) as unknown as UpstreamSocket,
  }
}

/** `frameContent`, but from Node's pool of buffers, which is much quicker for small frames. */
function copyOf(data: SocketData): MaybePromise<string | Uint8Array> {
  return ArrayBuffer.isView(data) ? Buffer.from(toBytes(data)) : frameContent(data)
}

function ownHeaders(headers: HeaderList): HeaderList {
  return endToEndHeaders(headers).filter(([name]) => !HANDSHAKE_HEADER.test(name))
}

/** RFC 6455 keeps the other codes out of close frames. */
function isSendable(code: number): boolean {
  return code >= 3000 || (code <= 1014 && (code < 1004 || code > 1006))
}

let library: typeof Ws | undefined

/** By its file, since Jest's jsdom would resolve the name to a stub for browsers. */
function loadWs(): typeof Ws {
  if (library) return library
  const load = createRequire(import.meta.url)
  return (library = load(load.resolve('ws/package.json').replace(/package\.json$/, 'index.js')) as typeof Ws)
}
