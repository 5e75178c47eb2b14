import { snapshot } from '../../../engine/http/blobs.ts'
import { toBytes, toText } from '../../../engine/http/bytes.ts'
import { type HeaderList, headerValue } from '../../../engine/http/headers.ts'
import { andThen, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import type { Outcome } from '../../../engine/outcome.ts'
import { web } from '../../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import type { Rule, RuleContext } from '../../../engine/rules/rule.ts'
import { protocolsOf, type SocketData, type SocketPeer } from '../../../engine/transport/websocket.ts'
import { logsSockets } from '../socket-logging.ts'
import { logThrown } from '../../../engine/runtime/log-thrown.ts'
import { messageOf } from '../../../match/message-of.ts'
import { ClientEndpoint, ServerEndpoint, type Wiring } from './endpoints.ts'
import { unfold } from './extension.ts'
import { guard } from './listeners.ts'
import { logTraffic } from './traffic-log.ts'
import type { WebSocketConnectionData } from './types.ts'
import { checkUpgrade } from './upgrade.ts'

/** A handler that takes part in a connection. */
export interface Member {
  readonly rule: Rule
  /** The subprotocol that it speaks, which the connection then agrees on. */
  readonly protocol?: string
  /** It stays out of a connection that a `ws.link` has taken. */
  readonly standsBack?: boolean
  join(connection: WebSocketConnectionData<unknown>, onError: (error: unknown) => void): unknown
}

/** On the request itself, so that handlers from another copy of the package find it. */
const MEMBERS: unique symbol = Symbol.for('mockloom.websocket.members')

/**
 * Every handler that matches a connection takes part in it. The first asks the engine again; each of the
 * others then adds itself and declines.
 */
export function admit(context: RuleContext, member: Member): MaybePromise<Outcome | undefined> {
  const request: IncomingRequest & { [MEMBERS]?: Member[] } = context.request
  const gathering = request[MEMBERS]
  if (gathering) {
    if (gathering.some(({ rule }) => rule === member.rule)) context.release()
    else gathering.push(member)
    return undefined
  }
  return andThen(checkUpgrade(context), (verdict) => {
    if (verdict?.type !== 'response' || verdict.response.status !== 101) return verdict
    const members = (request[MEMBERS] = [member])
    return andThen<unknown, Outcome>(context.resolve(request), () => ({
      type: 'upgrade',
      connect: (peer) => connect(peer, context, takingPart(members), verdict.response.headers),
    }))
  })
}

function takingPart(members: Member[]): Member[] {
  return members.every(({ protocol }) => protocol) ? members : members.filter(({ standsBack }) => !standsBack)
}

function connect(
  peer: SocketPeer,
  { request, scope, settings }: RuleContext,
  members: Member[],
  headers: HeaderList,
): void {
  const url = new web.URL(request.url)
  const protocols = protocolsOf(request)
  const protocol =
    headerValue(headers, 'sec-websocket-protocol') ??
    members.find((member) => member.protocol)?.protocol ??
    [protocols ?? []].flat()[0]
  let accepted = false
  let closed = false

  const accept = (): void => {
    if (accepted || closed) return
    accepted = true
    peer.accept(protocol ?? '', headers)
  }
  const announceError = (error: unknown): void =>
    scope.lifecycle.announce('websocket:error', () => ({ url, protocols, error }))
  const wiring: Wiring = {
    url,
    peer,
    data: () => data,
    toClient(frame) {
      accept()
      if (!closed) peer.send(frame)
    },
    closeClient(code, reason, failed) {
      if (!closed) peer.close(code, reason, failed)
      closed = true
    },
    dial: () => peer.dial(upstreamUrl(request, members)),
    upstreamFailed: announceError,
    threw(error) {
      logThrown(`A WebSocket handler threw on ${request.url}. The connection closes with 1011.`, error)
      scope.lifecycle.threw(request, error)
      announceError(error)
      wiring.closeClient(1011, fitReason(messageOf(error)), true)
    },
  }
  const client = new ClientEndpoint(wiring, request.id)
  const server = new ServerEndpoint(wiring)
  const data: WebSocketConnectionData<unknown> = { client, server, info: { protocols } }
  const onError = (error: unknown): void => wiring.threw(error)
  const playServer = (frames: () => unknown): void => {
    if (!server.dialled) for (const frame of unfold(frames())) wiring.toClient(snapshot(frame as SocketData))
  }

  peer.listen({
    message: (frame) =>
      guard(() => {
        playServer(() => client.extension?.receive?.(frame, data))
        if (client.hear(frame, peer.socket)) server.forward(frame)
      }, onError),
    close(code, reason) {
      closed = true
      const fields = { code, reason, wasClean: code !== 1006 }
      if (client.listeners.emit('CloseEvent', 'close', fields, peer.socket)) server.release(code, reason)
    },
  })
  if (logsSockets(settings)) logTraffic(data)
  for (const member of members) {
    client.listeners.nextGroup()
    server.listeners.nextGroup()
    guard(() => member.join(data, onError), onError)
  }
  accept()
  guard(() => playServer(() => client.extension?.connect?.(data)), onError)
  const opened = (): void => void client.listeners.emit('Event', 'open', {}, peer.socket)
  if (peer.socket) peer.socket.addEventListener('open', opened)
  else if (accepted) opened()
}

/** A client of our own port dialled us, so the real server is the one that the link names. */
function upstreamUrl(request: IncomingRequest, members: Member[]): string {
  if (!request.description.anyOrigin) return request.url
  const origin = members.map(({ rule }) => rule.url?.route.origin).find((named) => named && named !== request.origin)
  if (origin) return origin + request.path + request.search
  throw new Error(
    `[mockloom] server.connect() has no real server to dial, since ${request.url} is the mock server itself. ` +
      'Give `ws.link()` the full URL of the real one.',
  )
}

/** A close frame holds 123 bytes, and a cut character grows to three. */
function fitReason(text: string): string {
  return toText(toBytes(text).subarray(0, 120))
}
