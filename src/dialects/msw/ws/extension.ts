import type {
  WebSocketConnectionData,
  WebSocketData,
  WebSocketExtensionContext,
  WebSocketExtensionMessageContext,
  WebSocketExtensionResult,
} from './types.ts'

/** A protocol on top of WebSocket frames, so that handlers can speak in its messages. */
export abstract class WebSocketExtension<Message = WebSocketData, Api = object> {
  /** A link applies all of its extensions, whatever this says, as in MSW. */
  match?(context: WebSocketExtensionContext<Message>): boolean
  abstract encode(
    message: Message,
    context: WebSocketExtensionMessageContext<Message>,
  ): WebSocketExtensionResult<WebSocketData>
  abstract decode(
    data: WebSocketData,
    context: WebSocketExtensionMessageContext<Message>,
  ): WebSocketExtensionResult<Message>
  /** The frames with which a server greets a client. Not sent after `server.connect()`. */
  connect?(context: WebSocketExtensionContext<Message>): WebSocketExtensionResult<WebSocketData>
  /** The frames with which a server answers this one by itself. Not sent after `server.connect()`. */
  receive?(data: WebSocketData, context: WebSocketExtensionContext<Message>): WebSocketExtensionResult<WebSocketData>
  /** What to add to the connection event. */
  extend?(context: WebSocketExtensionContext<Message>): Api

  apply({ client, server }: Pick<WebSocketConnectionData<unknown>, 'client' | 'server'>): void {
    client.extension = server.extension = this
  }
}

/** The values of a result, with the one that an iterator returns. */
export function* unfold<Value>(result: WebSocketExtensionResult<Value>): Generator<Value> {
  if (typeof (result as Partial<Iterator<Value>> | null | undefined)?.next !== 'function') {
    if (result !== undefined) yield result as Value
    return
  }
  for (let done: boolean | undefined = false; !done;) {
    const step = (result as Iterator<Value, Value | undefined>).next()
    if (step.value !== undefined) yield step.value
    done = step.done
  }
}
