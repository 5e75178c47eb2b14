import {
  addressOf,
  clientIpOf,
  cookiesOf,
  decodeText,
  formOf,
  groupValues,
  queryOf,
  type ValuesByName,
} from '../../../dialects/wiremock/request-parts.ts'
import { type Content, toBase64, toBytes } from '../../../engine/http/bytes.ts'
import { type HeaderList, headerValue } from '../../../engine/http/headers.ts'
import { type Exchanged, requestOf, type ServeEvent } from '../serve-events.ts'

const NOT_CONFIGURED = { status: 404, fromConfiguredStub: false }

/** A request as WireMock's clients read it. */
export function loggedRequestView(event: Exchanged & { readonly startedAt: number }): object {
  const request = requestOf(event)
  const loggedDate = Math.floor(event.startedAt)
  return {
    url: request.path + request.search,
    absoluteUrl: request.url,
    method: request.method,
    clientIp: clientIpOf(request),
    headers: singleOrList(groupValues(request.headers)),
    cookies: singleOrList(cookiesOf(request)),
    browserProxyRequest: false,
    loggedDate,
    ...bodyView(event.body, event.headers),
    protocol: 'HTTP/1.1',
    ...addressOf(request),
    loggedDateString: new Date(loggedDate).toISOString(),
    queryParams: keyedValues(queryOf(request)),
    formParams: keyedValues(formOf(request)),
  }
}

export function serveEventView(event: ServeEvent): object {
  const { id, response, matched, mapping } = event
  const time = Math.round(event.duration ?? 0)
  const responseDefinition = matched ? (mapping?.response ?? { status: response?.status }) : NOT_CONFIGURED
  return {
    id,
    request: loggedRequestView(event),
    responseDefinition,
    response: matched
      ? {
          status: response?.status ?? mapping?.response.status,
          headers: response && singleOrList(groupValues(response.headers)),
          ...bodyView(response?.body, response?.headers ?? []),
          fault: mapping?.response.fault,
        }
      : { status: 404, ...bodyView('', []) },
    wasMatched: matched,
    timing: { addedDelay: 0, processTime: time, responseSendTime: 0, serveTime: time, totalTime: time },
    subEvents: [],
    // Clients expect a mapping with every event, also for a miss and for a handler of another dialect.
    stubMapping: mapping ?? { id, request: { method: 'ANY' }, response: responseDefinition, uuid: id },
  }
}

function bodyView(body: Content = '', headers: HeaderList): object {
  return { bodyAsBase64: toBase64(toBytes(body)), body: decodeText(body, headerValue(headers, 'content-type')) }
}

function singleOrList(groups: ValuesByName): object {
  return Object.fromEntries([...groups].map(([name, values]) => [name, values.length === 1 ? values[0] : values]))
}

function keyedValues(groups: ValuesByName): object {
  return Object.fromEntries([...groups].map(([key, values]) => [key, { key, values }]))
}
