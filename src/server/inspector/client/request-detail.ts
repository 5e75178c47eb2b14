import type { HandlerLine, Message, NearMissView, RequestDetail } from '../view-model.ts'
import { byId, element } from './dom.ts'
import { durationOf, toneOf } from './request-list.ts'

/** A text stands in for the detail when there is none to show. */
export function drawDetail(detail: RequestDetail | string): void {
  byId('detail').replaceChildren(...(typeof detail === 'string' ? [element('p', 'empty', detail)] : sectionsOf(detail)))
}

function sectionsOf(detail: RequestDetail): Node[] {
  const { method, target, outcome, result, handler, error, nearMisses, request, response } = detail
  return [
    element('h2', '', `${method} ${target}`),
    element('p', 'dim', element('span', toneOf(detail), `${result} ${outcome}`), ` · ${durationOf(detail)}`),
    ...section('Handler', handler ? [lineOf(handler)] : []),
    ...section('Error', error ? [element('pre', 'bad', error)] : []),
    ...section(nearMisses.length === 1 ? 'Nearest handler' : 'Nearest handlers', nearMisses.map(nearMissOf)),
    ...section('Request', messageOf(request)),
    ...section('Response', response ? messageOf(response) : []),
  ]
}

function section(title: string, content: Node[]): Node[] {
  return content.length > 0 ? [element('h3', '', title), ...content] : []
}

function lineOf({ label, name, site }: HandlerLine): Node {
  return element(
    'p',
    '',
    element('code', '', label),
    element('span', 'dim', ...[name, site].map((text) => text && ` · ${text}`)),
  )
}

function nearMissOf(miss: NearMissView): Node {
  const head = element('tr', '', ...['Differs in', 'Expected', 'Received'].map((title) => element('th', '', title)))
  const rows = miss.differences.map(({ part, expected, received }) =>
    element('tr', '', element('td', '', part), element('td', 'good', expected), element('td', 'bad', received)),
  )
  return element(
    'div',
    'miss',
    lineOf(miss),
    rows.length > 0 && element('table', '', head, ...rows),
    miss.remark && element('p', 'warn', miss.remark),
  )
}

function messageOf({ headers, body, note }: Message): Node[] {
  return [
    element('dl', '', ...headers.flatMap(([name, value]) => [element('dt', '', name), element('dd', '', value)])),
    ...(body ? [element('pre', '', body)] : []),
    ...(note ? [element('p', 'dim', note)] : []),
  ]
}
