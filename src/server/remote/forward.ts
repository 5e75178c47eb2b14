import type { Bytes } from '../../engine/http/bytes.ts'
import { streamOf } from '../../engine/http/chunks.ts'
import { type HeaderList, listHeaders, toFetchHeaders } from '../../engine/http/headers.ts'
import type { Outcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { protocolsOf } from '../../engine/transport/websocket.ts'
import { inlineForm, offerBody, reportPassthrough, takeBody } from './bodies.ts'
import type { MocksConnection } from './connection.ts'
import { type Message, readError } from './protocol.ts'
import { relaySocket } from './sockets.ts'

/** Puts one request to the mocks. It rejects when the connection is lost before they have decided. */
export function forward(
  connection: MocksConnection,
  request: IncomingRequest,
  scopeId: string | undefined,
): Promise<Outcome> {
  const { line } = connection
  const { method, url, headers, protocol, body, description } = request
  const id = line.nextId()
  const content = body?.content
  const inline = content === undefined ? undefined : inlineForm(content)
  const protocols = protocol === 'websocket' ? protocolsOf(request) : undefined
  const { settings } = description
  const form = body && (inline ?? offerBody(line, body.reader()))
  // First, so that the mocks are at work while the rest is set up.
  line.send(
    id,
    { type: 'request', method, url, headers, protocol, protocols, settings, scopeId, body: form },
    inline === undefined ? '' : content,
  )

  const release = connection.hold()
  const signal = description.signal && request.signal
  // The outcome is still awaited, since the source that asked has to discard it.
  const giveUp = (): void => {
    line.send(id, { type: 'cancel' })
    release()
  }
  const stopWaiting = (outcome?: Outcome): void => {
    line.leave(id)
    // A request that hangs goes on until its client gives up, and its resolver hears of that.
    if (outcome?.type !== 'fault' || outcome.kind !== 'hang') signal?.removeEventListener('abort', giveUp)
    release()
  }

  return new Promise((resolve, reject) => {
    line.join(id, {
      hear(message, payload): void {
        const outcome = readOutcome(connection, id, request, message, payload)
        stopWaiting(outcome)
        resolve(outcome)
      },
      lost(error): void {
        stopWaiting()
        reject(error)
      },
    })
    if (signal?.aborted) giveUp()
    else signal?.addEventListener('abort', giveUp)
  })
}

function readOutcome(
  connection: MocksConnection,
  id: number,
  request: IncomingRequest,
  message: Message,
  payload: Bytes,
): Outcome {
  const { line } = connection
  switch (message.type) {
    case 'response': {
      const taken = message.body === undefined ? null : takeBody(line, message.body, payload)
      const body = taken !== null && typeof taken === 'object' && 'read' in taken ? streamOf(taken) : taken
      return { type: 'response', response: { ...message.head, body }, broken: message.broken }
    }
    case 'fault':
      return { type: 'fault', kind: message.kind, error: message.error && readError(message.error) }
    case 'upgrade':
      return { type: 'upgrade', connect: (peer) => relaySocket(line, id, peer, connection.hold()) }
    case 'passthrough':
      if (message.headers) adoptHeaders(request, message.headers)
      return { type: 'passthrough', watcher: reportPassthrough(line, id) }
    default:
      throw new Error(`it sent a "${message.type}" in place of an outcome`)
  }
}

/** Repeats here what a resolver did to its `Request` there, which is where a source looks for such edits. */
function adoptHeaders(request: IncomingRequest, edited: HeaderList): void {
  if (JSON.stringify(listHeaders(toFetchHeaders(request.headers))) === JSON.stringify(edited)) return
  const { headers } = request.toRequest()
  for (const [name] of listHeaders(headers)) headers.delete(name)
  for (const [name, value] of edited) headers.append(name, value)
}
