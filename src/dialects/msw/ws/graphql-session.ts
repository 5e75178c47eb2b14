import { JournalRecord } from '../../../engine/journal/record.ts'
import { runSteps } from '../../../engine/runtime/maybe-async.ts'
import { findNearMisses, type NearMiss } from '../../../engine/misses/near-miss.ts'
import { IncomingRequest } from '../../../engine/http/request.ts'
import { Resolution, runFinishers } from '../../../engine/resolution.ts'
import type { RuleContext } from '../../../engine/rules/rule.ts'
import { type OperationHead, parseOperation } from '../graphql/document.ts'
import { assignPayload } from '../graphql/operation.ts'
import { withNearMisses } from '../unhandled-message.ts'
import { logThrown } from '../../../engine/runtime/log-thrown.ts'
import { messageOf } from '../../../match/message-of.ts'
import { type GraphQLPassthroughSubscription, GraphQLSubscription } from './graphql-stream.ts'
import type { Frame, Operation } from './graphql-types.ts'
import { parseFrame, UpstreamSession } from './graphql-upstream.ts'
import { guard } from './listeners.ts'
import type { WebSocketConnectionData } from './types.ts'

export const PROTOCOL = 'graphql-transport-ws'

export interface TakerInfo {
  operationName: string
  subscription: GraphQLSubscription
  request: Request
  finalize(callback: () => unknown): void
}

/** A subscription that waits for a handler. */
export interface Offer extends OperationHead {
  take(resolve: (info: TakerInfo) => unknown): void
}

export function offerOf(request: IncomingRequest): Offer {
  return request.description.native as Offer
}

const served = new WeakSet<object>()

/** Plays the server of the protocol on a connection, once, however many handlers let it in. */
export function serveSubscriptions(connection: WebSocketConnectionData<unknown>, context: RuleContext): void {
  if (served.has(connection.client)) return
  served.add(connection.client)
  const session = new Session(connection, context)
  // The parser is loaded on first use, and later messages must not overtake the one that waits for it.
  let turn = Promise.resolve()
  connection.client.addEventListener('message', (event) => {
    const frame = parseFrame(event.data)
    if (!frame) return undefined
    event.preventDefault()
    return (turn = turn.then(() => session.receive(frame)))
  })
  connection.client.addEventListener(
    'close',
    () =>
      void (turn = turn.then(
        () => session.endAll(),
        () => session.endAll(),
      )),
  )
}

class Session {
  readonly #connection: WebSocketConnectionData<unknown>
  readonly #context: RuleContext
  /** How to end each running subscription, by its id. */
  readonly #running = new Map<string | undefined, () => void>()
  #connectionParams: unknown
  #upstream: UpstreamSession | undefined

  constructor(connection: WebSocketConnectionData<unknown>, context: RuleContext) {
    this.#connection = connection
    this.#context = context
  }

  async receive(frame: Frame): Promise<void> {
    if (frame.type === 'connection_init') {
      this.#connectionParams = frame.payload
      this.#send({ type: 'connection_ack' })
    } else if (frame.type === 'ping') this.#send({ type: 'pong' })
    else if (frame.type === 'complete') this.#running.get(frame.id)?.()
    else if (frame.type === 'subscribe') await this.#subscribe(frame as Required<Frame<string, Operation>>)
  }

  endAll(): void {
    for (const end of this.#running.values()) end()
  }

  async #subscribe(frame: Required<Frame<string, Operation>>): Promise<void> {
    const { url } = this.#context.request
    if (this.#running.has(frame.id)) return this.#connection.client.close(4409, 'The subscriber already exists')
    let operation
    try {
      operation = await parseOperation(frame.payload.query, frame.payload.operationName)
    } catch (error) {
      const { message } = error as Error
      console.warn(
        `[MSW] Failed to intercept a GraphQL subscription to "${url}": the subscription query is not a valid GraphQL document.\n\n${message}`,
      )
      return this.#send({ type: 'error', id: frame.id, payload: [{ message }] })
    }
    const { operationType, operationName } = operation
    const shownName = operationName || '(anonymous)'
    const offer: Offer = { operationType, operationName, take: (resolve) => this.#start(frame, operationName, resolve) }
    const request = this.#requestFor(frame.payload, offer)
    if (operationType !== 'subscription') {
      this.#noteMiss(request)
      return console.warn(
        `[MSW] Intercepted a GraphQL ${operationType} "${shownName}" over WebSocket: only subscription operations are supported over the WebSocket transport.`,
      )
    }
    const resolution = new Resolution(request, this.#context.scope, this.#context.settings)
    if (await runSteps(resolution.steps())) return
    console.warn(
      withNearMisses(
        `[MSW] Intercepted a GraphQL subscription "${shownName}" to "${url}" that has no matching subscription handler. ` +
          'If you wish to mock this subscription, create a subscription handler for it.',
        this.#noteMiss(request, resolution.setbacks),
      ),
    )
  }

  /** The handshake again, with the operation as its body. */
  #requestFor(payload: Operation, offer: Offer): IncomingRequest {
    const { description, headers } = this.#context.request
    const request = new IncomingRequest({
      ...description,
      protocol: 'subscription',
      method: 'SUBSCRIBE',
      headers: [...headers, ['content-type', 'application/json']],
      body: JSON.stringify(payload),
      native: offer,
    })
    assignPayload(request, payload)
    return request
  }

  /** The connection's own entry says `mocked`, so only an entry of the operation's own can fail `verify()`. */
  #noteMiss(request: IncomingRequest, setbacks?: Resolution['setbacks']): NearMiss[] {
    const { scope, settings } = this.#context
    const nearMisses = findNearMisses(scope.layers(), request, settings, setbacks)
    const record = new JournalRecord(request, scope)
    record.noteMiss(() => nearMisses)
    record.finish()
    return nearMisses
  }

  #start(
    frame: Required<Frame<string, Operation>>,
    operationName: string,
    resolve: (info: TakerInfo) => unknown,
  ): void {
    const { scope, request } = this.#context
    const { id, payload: operation } = frame
    const finishers: (() => unknown)[] = []
    let relay: GraphQLPassthroughSubscription | undefined

    const isRunning = (): boolean => this.#running.get(id) === end
    const end = (): void => {
      if (!isRunning()) return
      this.#running.delete(id)
      forget()
      relay?.unsubscribe()
      void runFinishers(finishers)
    }
    const send = (action: string, type: string, payload?: unknown): void => {
      if (!isRunning()) {
        return console.warn(
          `[MSW] Failed to ${action} the GraphQL subscription "${id}": the subscription is no longer active.`,
        )
      }
      this.#send({ id, type, payload })
      if (type !== 'next') end()
    }
    const fail = (error: unknown): void => {
      logThrown(`The handler of the subscription "${operationName}" threw.`, error)
      scope.lifecycle.threw(request, error)
      if (isRunning()) subscription.error([{ message: messageOf(error) }])
    }
    const subscription = new GraphQLSubscription(id, operation, {
      isRunning,
      send,
      relay: () => {
        this.#upstream ??= new UpstreamSession(this.#connection.server, this.#connectionParams)
        return (relay ??= this.#upstream.relay(
          frame,
          ({ type, payload }) => isRunning() && send('forward to', type, payload),
          fail,
        ))
      },
    })
    const finalize = (callback: () => unknown): void => {
      finishers.push(callback)
      if (!isRunning()) void runFinishers(finishers)
    }

    const forget = scope.onReset(end)
    this.#running.set(id, end)
    guard(() => resolve({ operationName, subscription, request: request.toRequest(), finalize }), fail)
    scope.lifecycle.announce('graphql:subscription', () => ({
      operationName,
      query: subscription.query,
      variables: subscription.variables,
      request: request.toRequest(),
    }))
  }

  #send(frame: Frame): void {
    this.#connection.client.send(JSON.stringify(frame))
  }
}
