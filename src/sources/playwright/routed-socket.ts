import type { BrowserContext, WebSocketRoute } from '@playwright/test'
import { joinCookiePairs } from '../../engine/http/cookies.ts'
import type { Decide } from '../../engine/hub.ts'
import { frameContent, ReportedSocket } from '../../engine/transport/reported-socket.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import {
  createSequence,
  type SocketData,
  type SocketListener,
  type SocketPeer,
} from '../../engine/transport/websocket.ts'

const NO_STATUS = 1005
const ABNORMAL_CLOSURE = 1006

interface SocketSettings {
  readonly decide: Decide
  readonly scopeId: string | undefined
  /** Aborts when the context is no longer mocked. */
  readonly ended: AbortSignal
}

/** Answers one WebSocket of a page. */
export async function answerSocket(
  context: BrowserContext,
  route: WebSocketRoute,
  { decide, scopeId, ended }: SocketSettings,
): Promise<void> {
  // Playwright cannot take a WebSocket route away again.
  if (ended.aborted) return void route.connectToServer()
  const url = route.url()
  // Older releases of Playwright do not tell the subprotocols.
  const protocols = (route as Partial<WebSocketRoute>).protocols?.() ?? []
  const cookies = await context.cookies(url.replace(/^ws/, 'http')).catch(() => [])
  const cookie = joinCookiePairs(cookies.map(({ name, value }) => [name, value]))
  const outcome = await decide(
    new IncomingRequest({
      protocol: 'websocket',
      method: 'GET',
      url,
      scopeId,
      headers: cookie === undefined ? [] : [['cookie', cookie]],
      native: { protocols: protocols.length > 0 ? protocols : undefined },
    }),
  )
  if (outcome.type === 'upgrade') outcome.connect(peerOf(route, ended))
  else if (outcome.type === 'passthrough') {
    route.connectToServer()
    outcome.watcher?.respond({ status: 101, headers: [] }).end()
  } else if (outcome.type === 'fault' && outcome.kind === 'hang') {
    // The socket opens as soon as this function returns.
    await new Promise((resolve) => ended.addEventListener('abort', resolve))
  } else await route.close({ code: ABNORMAL_CLOSURE })
}

function peerOf(route: WebSocketRoute, ended: AbortSignal): SocketPeer {
  const { send, close } = senderTo(route)
  let listener: SocketListener | undefined
  let closed = false
  const finish = (code: number = NO_STATUS, reason: string = ''): void => {
    if (closed) return
    closed = true
    ended.removeEventListener('abort', leave)
    close(code, reason)
    queueMicrotask(() => listener?.close(code, reason))
  }
  const leave = (): void => finish(ABNORMAL_CLOSURE)
  ended.addEventListener('abort', leave)
  route.onMessage((data) => listener?.message(data))
  route.onClose(finish)
  return {
    listen: (given) => void (listener = given),
    accept(): void {},
    send,
    close: finish,
    dial(): ReportedSocket {
      const server = route.connectToServer()
      const socket = new ReportedSocket(senderTo(server))
      server.onMessage((data) => socket.received(data))
      server.onClose((code, reason) => socket.closed(code, reason))
      // Playwright does not say when it has opened, and keeps what is sent until then.
      queueMicrotask(() => socket.opened())
      return socket
    },
  }
}

function senderTo(route: WebSocketRoute): {
  send(data: SocketData): void
  close(code?: number, reason?: string): void
} {
  const inOrder = createSequence()
  return {
    send: (data) =>
      inOrder(frameContent(data), (content) =>
        route.send(typeof content === 'string' ? content : Buffer.from(content)),
      ),
    close: (code, reason) => inOrder({ code, reason }, (options) => void route.close(options)),
  }
}
