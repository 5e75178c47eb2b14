import { runFinishers } from '../../../engine/exchange.ts'
import { IncomingRequest } from '../../../engine/request.ts'
import type { RuleContext } from '../../../engine/rule.ts'
import { parseOperation } from '../graphql/document.ts'
import type { Frame, GraphQLPassthroughSubscription, GraphQLSubscription, Operation } from './graphql-types.ts'
import { parseFrame, UpstreamSession } from './graphql-upstream.ts'
import { guard } from './listeners.ts'
import type { WebSocketConnectionData } from './types.ts'

export const PROTOCOL = 'graphql-transport-ws'

interface TakerInfo {
  operationName: string
  subscription: GraphQLSubscription
  request: Request
  finalize(callback: () => unknown): void
}

/** A subscription that waits for a handler. */
export interface Offer {
  readonly operationName: string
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
    if (operationType !== 'subscription') {
      return console.warn(
        `[MSW] Intercepted a GraphQL ${operationType} "${shownName}" over WebSocket: only subscription operations are supported over the WebSocket transport.`,
      )
    }
    const offer: Offer = { operationName, take: (resolve) => this.#start(frame, operationName, resolve) }
    const { description } = this.#context.request
    if (await this.#context.resolve(new IncomingRequest({ ...description, protocol: 'subscription', native: offer })))
      return
    const declared = this.#context.scope.rules().filter(({ protocol }) => protocol === 'subscription')
    console.warn(
      `[MSW] Intercepted a GraphQL subscription "${shownName}" to "${url}" that has no matching subscription handler. ` +
        'If you wish to mock this subscription, create a subscription handler for it.' +
        declared
          .slice(0, 10)
          .map(({ label }) => `\n  • declared: ${label}`)
          .join(''),
    )
  }

  #start(
    frame: Required<Frame<string, Operation>>,
    operationName: string,
    resolve: (info: TakerInfo) => unknown,
  ): void {
    const { scope, request } = this.#context
    const { id, payload: operation } = frame
    const { query, extensions } = operation
    const variables = operation.variables ?? {}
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
      console.error(`[mockloom] The handler of the subscription "${operationName}" threw.\n`, error)
      scope.lifecycle.threw(request, error)
      if (isRunning()) subscription.error([{ message: error instanceof Error ? error.message : String(error) }])
    }
    const subscription: GraphQLSubscription = {
      id,
      query,
      variables,
      extensions,
      publish: (payload) => send('publish to', 'next', payload),
      error: (errors) => send('error', 'error', errors),
      complete: () => send('complete', 'complete'),
      async from(source) {
        for await (const data of typeof source === 'function' ? source() : source) {
          if (!isRunning()) break
          subscription.publish({ data })
        }
      },
      passthrough: () => {
        this.#upstream ??= new UpstreamSession(this.#connection.server, this.#connectionParams)
        return (relay ??= this.#upstream.relay(
          frame,
          ({ type, payload }) => isRunning() && send('forward to', type, payload),
          fail,
        ))
      },
    }
    const finalize = (callback: () => unknown): void => {
      finishers.push(callback)
      if (!isRunning()) void runFinishers(finishers)
    }

    const forget = scope.onReset(end)
    this.#running.set(id, end)
    guard(() => resolve({ operationName, subscription, request: request.toRequest(), finalize }), fail)
    scope.lifecycle.announce('graphql:subscription', () => ({
      operationName,
      query,
      variables,
      request: request.toRequest(),
    }))
  }

  #send(frame: Frame): void {
    this.#connection.client.send(JSON.stringify(frame))
  }
}
