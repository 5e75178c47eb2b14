import { groupByName, parseJsonOr } from '../../engine/http/body-parser.ts'
import type { Content } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue, headerValues, toHeaderRecord, withHeader } from '../../engine/http/headers.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import type { ResponseHead } from '../../engine/outcome.ts'
import { sortedByKey } from '../../match/key-order.ts'
import { splitTarget, withPort } from './origin.ts'
import type { NockPlatform } from './platform.ts'
import { spell, toExactText, toHex } from './request-body.ts'
import type { Definition } from './types.ts'

/** They tell of the machine that recorded, and would keep the fixture from matching on another. */
const INCIDENTAL_HEADER = /^(user-agent: |connection: keep-alive$)/i
const VERBS = /^(get|post|put|head|patch|merge|delete|options)$/

/** A finished call in nock's format for fixtures. */
export function definitionOf(record: JournalRecord, head: ResponseHead, withRequestHeaders: boolean): Definition {
  const { origin, path, search } = record.toIncomingRequest()
  const body = spell(record.body?.content)
  // `fetch` hands over a decoded body, which the recorded headers must not call compressed.
  const headers =
    record.responseDecoded && headerValue(head.headers, 'content-encoding')
      ? withHeader(withHeader(head.headers, 'content-encoding', undefined), 'content-length', undefined)
      : head.headers
  const { response, responseIsBinary } = responseOf(record.responseBody?.content ?? '', headers)
  const cookies = headerValues(headers, 'set-cookie')
  const reqheaders = sortedByKey(
    toHeaderRecord(record.headers.filter((header) => !INCIDENTAL_HEADER.test(header.join(': ')))),
  )
  return {
    scope: withPort(origin),
    method: record.method,
    path: path + search,
    body: (/^\s*[[{]/.test(body) ? parseJsonOr(body, () => body) : body) as Definition['body'],
    status: head.status,
    response,
    rawHeaders: sortedByKey({ ...toHeaderRecord(headers), ...(cookies.length > 1 && { 'set-cookie': cookies }) }),
    ...(withRequestHeaders && { reqheaders }),
    responseIsBinary,
  }
}

/** The same call as the source of a mock. */
export function codeOf(definition: Definition, platform: NockPlatform): string {
  const { scope, method = 'GET', body, status, response, responseIsBinary, reqheaders = {} } = definition
  const { path, search } = splitTarget(String(definition.path))
  const verb = method.toLowerCase()
  const target = [quote(path), ...(VERBS.test(verb) ? [] : [quote(method)]), ...(body ? [JSON.stringify(body)] : [])]
  const query = search
    .slice(1)
    .split('&')
    .map((field) => field.split(/=(.*)/s))
    .map(([key = '', value = '']) => [key, value] as const)
  const reply = responseIsBinary ? `Buffer.from(${JSON.stringify(response)}, 'hex')` : JSON.stringify(response)
  return [
    '',
    `nock(${quote(String(scope))}, {"encodedQueryParams":true})`,
    `  .${VERBS.test(verb) ? verb : 'intercept'}(${target.join(', ')})`,
    ...Object.entries(reqheaders).map(
      (header) => `  .matchHeader(${header.map((text) => JSON.stringify(text)).join(', ')})`,
    ),
    ...(search ? [`  .query(${JSON.stringify(groupByName(query))})`] : []),
    `  .reply(${status}, ${reply}, ${platform.inspect(definition.rawHeaders)});`,
  ].join('\n')
}

function responseOf(content: Content, headers: HeaderList): Pick<Definition, 'response' | 'responseIsBinary'> {
  if (content.length === 0) return { response: '', responseIsBinary: false }
  if (headerValue(headers, 'content-encoding')) return { response: [toHex(content)], responseIsBinary: false }
  const text = toExactText(content)
  const value = text === undefined ? undefined : parseJsonOr(text, () => undefined)
  // A fixture's text is parsed as JSON when it is loaded, which would drop a string's quotes or round a long number.
  const survives =
    value === undefined || (value && typeof value !== 'string' && !/(^|[:,[])\s*-?\d{16}/.test(text ?? ''))
  return text !== undefined && survives
    ? { response: (value ?? text) as Definition['response'], responseIsBinary: false }
    : { response: toHex(content), responseIsBinary: true }
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`
}
