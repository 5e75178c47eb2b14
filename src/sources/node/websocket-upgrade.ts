import type { IncomingMessage, RequestOptions } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Decide } from '../../engine/hub.ts'
import type { FaultOutcome, PassthroughOutcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/request.ts'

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

export async function answerWebSocketUpgrade(upgrade: WebSocketUpgrade): Promise<void> {
  const outcome = await upgrade.decide(upgrade.request)
  if (outcome.type === 'passthrough') upgrade.passThrough(outcome)
  else upgrade.fail(outcome.type === 'fault' ? outcome : { type: 'fault', kind: 'reset' })
}
