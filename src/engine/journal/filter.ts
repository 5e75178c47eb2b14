import { preview } from '../../match/preview.ts'
import { acceptsMethod, type Handler, isHandler, rulesOf } from '../rules/rule.ts'
import type { Scope } from '../scope.ts'
import { pathPattern } from '../url/path-pattern.ts'
import { type JournalEntry, entryOf } from './entry.ts'
import type { JournalRecord } from './record.ts'

/** A handler, its name, a method and URL pattern such as `'POST /users/:id'`, or a test of the entry. */
export type RequestFilter = Handler | string | ((entry: JournalEntry) => unknown)

export type RecordTest = (record: JournalRecord) => boolean

const ADDRESS = /^(?:([A-Z-]+)\s+|\*\s+)?((?:[/*]|\w+:\/\/).*)$/i

/** The records of this scope; a boundary shares its parent's journal, but sees only its own part. */
export function recordsOf(scope: Scope): JournalRecord[] {
  return scope.journal.records().filter((record) => scope.contains(record.scope))
}

export function compileFilter(filter: RequestFilter | undefined, scope: Scope): RecordTest {
  if (filter === undefined) return () => true
  if (isHandler(filter)) return (record) => record.rule?.handler === filter
  if (typeof filter === 'function') return (record) => Boolean(filter(entryOf(record)))
  if (typeof filter !== 'string') {
    throw new TypeError(
      `[mockloom] ${preview(filter)} is no request filter. ` +
        "Give a handler, its name, a text like 'POST /users/:id', or a function of the entry.",
    )
  }
  const names = handlerNames(scope)
  if (names.has(filter)) return (record) => record.rule?.name === filter
  const [, method, address] = ADDRESS.exec(filter) ?? []
  if (address !== undefined) return addressTest(method?.toUpperCase(), address)
  // A mistyped name would otherwise make every "was not requested" assertion pass.
  throw new TypeError(
    `[mockloom] No handler is named ${preview(filter)}. ` +
      (names.size > 0 ? `The names are ${preview([...names])}. ` : 'Name one with its `name` option. ') +
      "To filter by address, write it like 'POST /users/:id'.",
  )
}

export function describeFilter(filter: RequestFilter | undefined): string {
  if (filter === undefined) return 'any request'
  if (typeof filter === 'function') return 'a request that passes the given function'
  return typeof filter === 'string' ? filter : (rulesOf(filter)[0]?.label ?? 'the handler')
}

function handlerNames(scope: Scope): Set<string> {
  const rules = [...scope.rules(), ...recordsOf(scope).map((record) => record.rule)]
  return new Set(rules.flatMap((rule) => (rule?.name === undefined ? [] : [rule.name])))
}

/** A path stands for that path at any origin. Keys in a query must have the given values. */
function addressTest(method: string | undefined, address: string): RecordTest {
  const pattern = pathPattern(address)
  const query = [...new URLSearchParams(/\?([^/?]+=.*)$/.exec(address)?.[1])]
  return (record) => {
    const request = record.toIncomingRequest()
    return (
      acceptsMethod({ method: method === 'ALL' ? undefined : method }, request) &&
      pattern.match(request, { baseUrl: request.origin }) !== undefined &&
      query.every(([key, value]) => request.query.getAll(key).includes(value))
    )
  }
}
