import {
  compileConditions,
  type Expected,
  fieldDifference,
  type RequestConditions,
} from '../../engine/rules/conditions.ts'
import { hubListeners } from '../../engine/hub.ts'
import { compileFilter, describeFilter, recordsOf, type RequestFilter } from '../../engine/journal/filter.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import {
  countOf,
  describeDifferences,
  describeNearMisses,
  indent,
  listRecords,
  printable,
} from '../../engine/misses/report.ts'
import { internalsOf } from '../../engine/network.ts'
import type { Responder } from '../../engine/responder.ts'
import { type Difference, isHandler } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import { isRecord } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { findMismatches } from '../../match/subset.ts'

/** Listed keys must match; others are ignored. */
export interface ExpectedRequest extends RequestConditions {
  readonly method?: Expected
  readonly url?: Expected
  readonly params?: { readonly [name: string]: Expected }
}

/** The subject is a handler, its name, a text like `'POST /users/:id'`, a function of the entry, or a network. */
export interface RequestMatchers<Result> {
  toHaveBeenRequested(): Result
  toHaveBeenRequestedTimes(count: number): Result
  /** Passes if at least one of the requests fits. */
  toHaveBeenRequestedWith(expected: ExpectedRequest): Result
}

interface MatcherResult {
  readonly pass: boolean
  message(): string
}

type Matcher<Parameters extends unknown[]> = (subject: unknown, ...parameters: Parameters) => MatcherResult

/** What the journals hold on one subject. */
interface Findings {
  readonly name: string
  readonly matching: JournalRecord[]
  readonly all: JournalRecord[]
  readonly dropped: number
  /** Nothing when entries that might have counted are gone. */
  readonly count: number | undefined
}

const MAX_COMPARED = 3
const PARTS = ['method', 'url', 'params', 'query', 'headers', 'body']

export const requestMatchers: {
  readonly toHaveBeenRequested: Matcher<[]>
  readonly toHaveBeenRequestedTimes: Matcher<[count: number]>
  readonly toHaveBeenRequestedWith: Matcher<[expected: ExpectedRequest]>
} = {
  toHaveBeenRequested(subject, ...extra: unknown[]) {
    if (extra.length > 0) {
      throw new TypeError(
        `[mockloom] toHaveBeenRequested takes no argument, and got ${preview(extra[0])}. ` +
          "Write `expect('GET /users').toHaveBeenRequested()`, or use toHaveBeenRequestedWith.",
      )
    }
    const found = look(subject)
    const pass = found.matching.length > 0 || exactCount(found) > 0
    return {
      pass,
      message: () =>
        pass
          ? `Expected ${found.name} not to have been requested, but it was:\n\n${listRecords(found.matching, 0)}`
          : `Expected ${found.name} to have been requested. ${describeOthers(found)}`,
    }
  },

  toHaveBeenRequestedTimes(subject, expected) {
    if (!Number.isInteger(expected) || expected < 0) {
      throw new TypeError(
        `[mockloom] toHaveBeenRequestedTimes got ${preview(expected)}. Give a whole number from 0 up.`,
      )
    }
    const found = look(subject)
    const count = exactCount(found)
    const pass = count === expected
    const evidence = (): string =>
      found.matching.length > 0 ? `\n\n${listRecords(found.matching, 0)}` : ` ${describeOthers(found)}`
    return {
      pass,
      message: () =>
        `Expected ${found.name} ${pass ? 'not ' : ''}to have been requested ${countOf(expected, 'time')}, ` +
        `and it was requested ${countOf(count, 'time')}.${evidence()}`,
    }
  },

  toHaveBeenRequestedWith(subject, expected) {
    const compare = comparisonWith(expected)
    const found = look(subject)
    const compared = found.matching.map((record) => ({ record, differences: compare(record) }))
    const fitting = compared.filter(({ differences }) => differences.length === 0).map(({ record }) => record)
    if (fitting.length > 0) {
      return {
        pass: true,
        message: () =>
          `Expected ${found.name} not to have been requested like this, but it was:\n\n${listRecords(fitting, 0)}`,
      }
    }
    if (found.count !== found.matching.length) throw droppedError(found)
    const nearest = compared.sort((a, b) => a.differences.length - b.differences.length).slice(0, MAX_COMPARED)
    const blocks = nearest.map(({ record, differences }) => {
      const cut = record.body?.truncated ? '  (its body was cut at `journal.maxBodyBytes`)' : ''
      return `• ${printable(`${record.method} ${record.url}`)}${cut}\n${indent(describeDifferences(differences))}`
    })
    const opening = `Expected ${found.name} to have been requested with ${Object.keys(expected).join(', ')} as given.`
    return {
      pass: false,
      message: () =>
        blocks.length === 0
          ? `${opening} ${describeOthers(found)}`
          : `${opening} It had ${countOf(compared.length, 'request')}; the nearest:\n\n${indent(blocks.join('\n\n'))}`,
    }
  },
}

function comparisonWith(expected: ExpectedRequest): (record: JournalRecord) => Difference[] {
  const stranger = isRecord(expected) ? Object.keys(expected).find((key) => !PARTS.includes(key)) : preview(expected)
  if (stranger !== undefined) {
    throw new TypeError(
      `[mockloom] toHaveBeenRequestedWith does not know ${stranger}. Give an object with any of ${PARTS.join(', ')}.`,
    )
  }
  const conditions = compileConditions(expected)
  const plainParts = (['method', 'url', 'params'] as const).filter((part) => expected[part] !== undefined)
  return (record) => {
    const request = record.toIncomingRequest()
    return [
      ...plainParts.flatMap((part) =>
        findMismatches(expected[part], record[part], { textual: true }).map((mismatch) =>
          fieldDifference(part, mismatch),
        ),
      ),
      ...conditions.flatMap((condition) => condition.explain?.(request) ?? []),
    ]
  }
}

function look(subject: unknown): Findings {
  const network = typeof subject === 'object' && subject !== null ? internalsOf(subject) : undefined
  if (subject === undefined)
    throw new TypeError("[mockloom] The subject is undefined. Give a handler, its name, or a text like 'GET /users'.")
  const filter = network ? undefined : (subject as RequestFilter)
  const scopes = network ? [network.currentScope()] : listeningScopes()
  const matching = matchingRecords(scopes, filter)
  // A handler that is made anew for the assertion would otherwise make every "was not requested" pass.
  if (isHandler(filter) && matching.length === 0 && !scopes.some((scope) => scope.handlers().includes(filter))) {
    throw new TypeError(
      `[mockloom] This handler of ${describeFilter(filter)} is not in use, so it can have no requests. ` +
        "Give the very one that the mocks got, its name, or a text like 'GET /users'.",
    )
  }
  const dropped = scopes.reduce((sum, { journal }) => sum + journal.dropped, 0)
  const all = scopes.flatMap(recordsOf)
  const count = dropped === 0 ? matching.length : network ? all.length + dropped : usesOf(scopes, filter)
  return { name: network ? 'the network' : describeFilter(filter), matching, all, dropped, count }
}

function listeningScopes(): Scope[] {
  const scopes = hubListeners().flatMap((listener) => (listener as Partial<Responder>).current ?? [])
  if (scopes.length > 0) return scopes
  throw new Error(
    '[mockloom] No mocks are listening. Call `useMocks(...)` or `server.listen()` first, or make a network the subject.',
  )
}

/** A name need be known to only one of the networks. */
function matchingRecords(scopes: readonly Scope[], filter: RequestFilter | undefined): JournalRecord[] {
  const refusals: unknown[] = []
  const tests = scopes.map((scope) => {
    try {
      return compileFilter(filter, scope)
    } catch (error) {
      refusals.push(error)
      return () => false
    }
  })
  if (refusals.length === scopes.length) throw refusals[0]
  // A request that no network answered is in the journal of each.
  const records = scopes.flatMap((scope, index) => recordsOf(scope).filter(tests[index] ?? Boolean))
  return [...new Map(records.map((record) => [record.id, record])).values()]
}

/** A handler's uses are counted apart from the journal, so they stay exact when it drops entries. */
function usesOf(scopes: readonly Scope[], filter: RequestFilter | undefined): number | undefined {
  const uses = scopes.flatMap((scope) =>
    scope
      .rules()
      .flatMap((rule) => (rule.handler === filter || rule.name === filter ? [scope.ledger.usesOf(rule)] : [])),
  )
  return uses.length > 0 ? uses.reduce((sum, count) => sum + count) : undefined
}

function exactCount(found: Findings): number {
  if (found.count === undefined) throw droppedError(found)
  return found.count
}

function droppedError({ name, dropped }: Findings): Error {
  return new Error(
    `[mockloom] The journal has dropped ${countOf(dropped, 'request')}, so this cannot be decided for ${name}. Raise \`journal.maxEntries\`.`,
  )
}

function describeOthers({ all, dropped }: Findings): string {
  if (all.length === 0) return 'No request arrived at all.'
  const miss = all.findLast(({ outcome }) => outcome === 'unhandled')
  const nearest = miss && describeNearMisses(miss.nearMisses())
  const explanation = nearest ? `\n\n${printable(`${miss.method} ${miss.url}`)} had no handler. ${nearest}` : ''
  return `These requests did arrive:\n\n${listRecords(all, dropped)}${explanation}`
}
