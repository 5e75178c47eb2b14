import { AsyncResource } from 'node:async_hooks'
import type { Bytes } from '../../engine/http/bytes.ts'
import type { UpgradeOutcome } from '../../engine/outcome.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { frameContent, ReportedSocket } from '../../engine/transport/reported-socket.ts'
import {
  createSequence,
  type SocketData,
  type SocketListener,
  type SocketPeer,
  type UpstreamSocket,
} from '../../engine/transport/websocket.ts'
import { type Channel, type Line, textOf } from './line.ts'
import type { Message } from './protocol.ts'

const ABNORMAL_CLOSURE = 1006

/** The mocks' side of a WebSocket of the preloaded process. */
export function followSocket(line: Line, id: number, outcome: UpgradeOutcome): Channel {
  const { send, tell } = senderOn(line, id)
  let listener: SocketListener | undefined
  const peer: SocketPeer = {
    listen: (given) => void (listener = given),
    accept: (protocol, headers) => tell({ type: 'accept', protocol, headers }),
    send,
    close: (code, reason, failed) => tell({ type: 'close', code, reason, failed }),
    dial(url): UpstreamSocket {
      const channel = line.nextId()
      line.send(id, { type: 'dial', url, channel })
      return followUpstream(line, channel)
    },
  }
  return {
    hear(message, payload): void {
      if (message.type === 'connect') outcome.connect(peer)
      else if (message.type === 'data') listener?.message(dataOf(message, payload))
      else if (message.type === 'closed' && line.leave(id)) listener?.close(message.code ?? 1005, message.reason ?? '')
    },
    lost: () => listener?.close(ABNORMAL_CLOSURE, ''),
  }
}

/** The preload's side of the same. `release` is called when it has closed. */
export function relaySocket(line: Line, id: number, peer: SocketPeer, release: Undo): void {
  const { send, tell } = senderOn(line, id)
  peer.listen({
    message: send,
    close(code, reason): void {
      line.leave(id)
      tell({ type: 'closed', code, reason })
      release()
    },
  })
  line.join(id, {
    // The client's listeners run in the context that opened the socket, so their requests keep its scope.
    hear: AsyncResource.bind((message: Message, payload: Bytes) => {
      if (message.type === 'accept') peer.accept(message.protocol, message.headers)
      else if (message.type === 'data') peer.send(dataOf(message, payload))
      else if (message.type === 'close') peer.close(message.code ?? 1005, message.reason ?? '', message.failed === true)
      else if (message.type === 'dial') relayUpstream(line, message.channel, peer.dial(message.url))
    }),
    lost: AsyncResource.bind(() => peer.close(ABNORMAL_CLOSURE, '', true)),
  })
  tell({ type: 'connect' })
}

/** The real server is dialled by the preloaded process, which may be the only one that can reach it. */
function followUpstream(line: Line, id: number): UpstreamSocket {
  const { send, tell } = senderOn(line, id)
  const socket = new ReportedSocket({ send, close: (code, reason) => tell({ type: 'close', code, reason }) })
  line.join(id, {
    hear(message, payload): void {
      if (message.type === 'opened') socket.opened()
      else if (message.type === 'data') socket.received(dataOf(message, payload))
      else if (message.type === 'errored') socket.errored()
      else if (message.type === 'closed' && line.leave(id)) socket.closed(message.code, message.reason)
    },
    lost: () => socket.closed(ABNORMAL_CLOSURE),
  })
  return socket
}

function relayUpstream(line: Line, id: number, socket: UpstreamSocket): void {
  const { send, tell } = senderOn(line, id)
  socket.addEventListener('open', () => tell({ type: 'opened' }))
  socket.addEventListener('message', ({ data }: MessageEvent<SocketData>) => send(data))
  socket.addEventListener('error', () => tell({ type: 'errored' }))
  socket.addEventListener('close', ({ code, reason }) => line.leave(id) && tell({ type: 'closed', code, reason }))
  line.join(id, {
    hear(message, payload): void {
      if (message.type === 'data') socket.send(dataOf(message, payload))
      else if (message.type === 'close') socket.close(message.code, message.reason)
    },
    lost: () => socket.close(),
  })
}

function senderOn(line: Line, id: number): { send: (data: SocketData) => void; tell: (message: Message) => void } {
  const inOrder = createSequence()
  return {
    send: (data) =>
      inOrder(frameContent(data), (content) =>
        line.send(id, { type: 'data', text: typeof content === 'string' }, content),
      ),
    tell: (message) => inOrder(message, () => line.send(id, message)),
  }
}

function dataOf({ text }: { text: boolean }, payload: Bytes): SocketData {
  return text ? textOf(payload) : Buffer.from(payload)
}
