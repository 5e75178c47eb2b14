import { bodyFormat } from '../../engine/http/body-parser.ts'
import { type Content, toValidText } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue } from '../../engine/http/headers.ts'
import { requestContentOf, responseContentOf } from '../../engine/journal/entry.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import { FIRST_SCENARIO_STATE } from '../../engine/rules/ledger.ts'
import { maskHeader } from '../../engine/misses/credentials.ts'
import type { Rule } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import type { Catalogue } from '../catalogue.ts'
import type {
  HandlerLine,
  HandlerList,
  Message,
  Overview,
  RequestDetail,
  RequestList,
  RequestRow,
  ScenarioRow,
} from './view-model.ts'

/** More rows or text than this would slow the page; the filter and the HAR export reach the rest. */
const MAX_ROWS = 1000
const MAX_BODY_CHARACTERS = 100_000
const MAX_TARGET_CHARACTERS = 2000

export function overviewOf(scope: Scope, catalogue: Catalogue, storeProblems: readonly string[]): Overview {
  const rules = scope.rules()
  return {
    preset: catalogue.preset,
    presets: Object.keys(catalogue.presets),
    handlers: rules.length,
    scenarios: scenariosOf(rules, scope),
    problems: [
      ...storeProblems,
      ...catalogue.files.flatMap(({ problem }) => (problem ? [problem.message] : [])),
      ...catalogue.wireMock.problems(),
    ],
  }
}

export function requestListOf(records: readonly JournalRecord[], dropped: number, filter: string): RequestList {
  const rows = records
    .map(rowOf)
    .filter(containing(filter, (row) => `${row.method} ${row.target} ${row.outcome} ${row.result}`))
  const unhandled = records.filter(({ outcome }) => outcome === 'unhandled').length
  return { rows: rows.slice(-MAX_ROWS).reverse(), matching: rows.length, total: records.length, unhandled, dropped }
}

export function handlerListOf(scope: Scope, filter: string): HandlerList {
  const rules = scope.rules().filter(containing(filter, ({ label, name = '' }) => `${label} ${name}`))
  const rows = rules
    .slice(0, MAX_ROWS)
    .map((rule) => ({ ...lineOf(rule), hits: scope.ledger.usesOf(rule), uses: rule.uses }))
  return { rows, matching: rules.length }
}

export function detailOf(record: JournalRecord): RequestDetail {
  const { rule, error, response } = record
  return {
    ...rowOf(record),
    handler: rule && lineOf(rule),
    error: error && (error.thrown instanceof Error ? error.thrown.stack : String(error.thrown)),
    nearMisses: record
      .nearMisses()
      .map((miss) => ({ ...lineOf(miss.rule), differences: miss.differences, remark: miss.remark })),
    request: messageOf(record.headers, requestContentOf(record), record.body?.truncated),
    response: response && messageOf(response.headers, responseContentOf(record), record.responseBody?.truncated),
  }
}

function rowOf({ id, method, url, outcome, response, fault, startedAt, duration }: JournalRecord): RequestRow {
  const target = url.replace(/^\w+:\/\/[^/]*/, '').slice(0, MAX_TARGET_CHARACTERS)
  return { id, method, target, outcome, result: String(response?.status ?? fault ?? ''), startedAt, duration }
}

function lineOf({ label, name, declaredAt }: Rule): HandlerLine {
  return { label, name, site: declaredAt?.() }
}

function scenariosOf(rules: readonly Rule[], { ledger }: Scope): ScenarioRow[] {
  const known = new Map<string, Set<string>>()
  for (const { scenario } of rules) {
    if (!scenario) continue
    const states = known.get(scenario.name) ?? new Set([FIRST_SCENARIO_STATE, ledger.stateOf(scenario.name)])
    for (const state of [scenario.requires, scenario.next]) if (state !== undefined) states.add(state)
    known.set(scenario.name, states)
  }
  return [...known].map(([name, states]) => ({ name, state: ledger.stateOf(name), states: [...states] }))
}

function messageOf(headers: HeaderList, content: Content = '', truncated: boolean = false): Message {
  const masked = headers.map(([name, value]) => [name, maskHeader(name, value)] as const)
  const text = toValidText(content)
  if (text === undefined)
    return {
      headers: masked,
      body: '',
      note: `${truncated ? 'More than ' : ''}${content.length} bytes that are not text.`,
    }
  const body = bodyFormat(headerValue(headers, 'content-type')) === 'json' ? indented(text) : text
  const cut = truncated || body.length > MAX_BODY_CHARACTERS
  return {
    headers: masked,
    body: body.slice(0, MAX_BODY_CHARACTERS),
    note: cut ? 'Only the start of the body is shown.' : undefined,
  }
}

function indented(json: string): string {
  try {
    return json.length > MAX_BODY_CHARACTERS ? json : JSON.stringify(JSON.parse(json), null, 2)
  } catch {
    return json
  }
}

function containing<Item>(filter: string, textOf: (item: Item) => string): (item: Item) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean)
  return (item) => words.every((word) => textOf(item).toLowerCase().includes(word))
}
