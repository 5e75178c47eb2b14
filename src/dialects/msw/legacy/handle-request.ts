import { listHeaders } from '../../../engine/http/headers.ts'
import { toListableHeaders } from '../../../engine/http/request-view.ts'
import type { Handler } from '../../../engine/rules/rule.ts'
import { type EventSink, handleFetchRequest, type HandleRequestOptions } from '../handle-request.ts'
import type { AnyHandler } from '../request-handler.ts'
import type { UnhandledOptions } from '../unhandled.ts'
import type { MockedRequest } from './mocked-request.ts'
import { defaultResponse, type MockedResponse } from './response.ts'

interface LegacyOptions<Result> extends Pick<HandleRequestOptions, 'resolutionContext'> {
  transformResponse?(response: MockedResponse<string>): Result
  onPassthroughResponse?(request: MockedRequest): void
  onMockedResponse?(response: Result, lookup: { handler: AnyHandler; response: MockedResponse<string> }): void
}

type LegacyArguments<Result> = [
  request: MockedRequest,
  handlers: readonly Handler[],
  options: UnhandledOptions,
  emitter: EventSink,
  handleRequestOptions?: LegacyOptions<Result>,
]

type LaterArguments = Parameters<typeof handleFetchRequest>

/** For add-ons with a transport of their own: answers one request, and tells `emitter` what happens. */
export function handleRequest<Result = MockedResponse<string>>(
  ...parameters: LegacyArguments<Result>
): Promise<Result | undefined>
export function handleRequest(...parameters: LaterArguments): Promise<Response | undefined>
export function handleRequest(...parameters: LaterArguments | LegacyArguments<unknown>): Promise<unknown> {
  return Array.isArray(parameters[1])
    ? handleMockedRequest(...(parameters as LegacyArguments<unknown>))
    : handleFetchRequest(...(parameters as LaterArguments))
}

async function handleMockedRequest(
  ...[request, handlers, options, emitter, callbacks]: LegacyArguments<unknown>
): Promise<unknown> {
  const positional: EventSink = {
    emit: (name: string, { error }: { error?: unknown }) =>
      name === 'unhandledException' ? emitter.emit(name, error, request) : emitter.emit(name, request),
  }
  let handler: AnyHandler | undefined
  const sent = await handleFetchRequest(request.toRequest(), request.id, handlers, options, positional, {
    resolutionContext: callbacks?.resolutionContext,
    onPassthroughResponse: () => callbacks?.onPassthroughResponse?.(request),
    onMockedResponse: (_, lookup) => void (handler = lookup.handler),
  })
  if (!sent || !handler) return undefined
  const { status, statusText } = sent
  const response = {
    ...defaultResponse,
    status,
    statusText,
    headers: toListableHeaders(listHeaders(sent.headers)),
    body: await sent.text(),
  }
  const result = callbacks?.transformResponse?.(response) ?? response
  callbacks?.onMockedResponse?.(result, { handler, response })
  return result
}
