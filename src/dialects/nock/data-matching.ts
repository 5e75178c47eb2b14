import { groupByName } from '../../engine/http/body-parser.ts'
import { findExactMismatches } from '../../engine/rules/exact-comparison.ts'
import { web } from '../../engine/runtime/platform.ts'
import { isRecord, isRegExp, testRegExp } from '../../match/kind.ts'
import { verdictOf } from '../../match/matcher.ts'
import { listsKeys, type Mismatch } from '../../match/subset.ts'

type Branch = Record<string, unknown>

/** A larger index in a key is a name, so that a request cannot make a huge array. */
const ARRAY_INDEX = /^(0|[1-9]\d{0,3})$/

/** Every key must be there and no other. `a[b]`, `a.b` and `{ a: { b } }` are the same key. */
export function compareData(expected: unknown, actual: unknown): Mismatch[] {
  return findExactMismatches(nested(expected), nested(actual), judge).filter(
    ({ expected: wanted, actual: seen }) =>
      seen !== undefined || !(wanted === undefined || (isRegExp(wanted) && judge(wanted, seen))),
  )
}

/** A query or a form as Node's `querystring` gives it to nock's users: without a prototype. */
export function parseFields(encoded: string): Branch {
  return Object.setPrototypeOf(groupByName(new web.URLSearchParams(encoded)), null) as Branch
}

/** The same structure with text for its values, as a query or a form would carry it. */
export function asText(value: unknown, read: (text: string) => string = (text) => text): unknown {
  if (Array.isArray(value)) return value.map((item) => asText(item, read))
  if (listsKeys(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [read(key), asText(item, read)]))
  }
  if (value == null) return ''
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? read(`${value}`) : value
}

/** As in nock, an expression sees a missing value as `undefined`, so one that takes any text makes a key optional. */
function judge(expected: unknown, actual: unknown): boolean | undefined {
  return isRegExp(expected) ? testRegExp(expected, textOf(actual)) : verdictOf(expected, actual)
}

/** `String`, but safe for an object with no prototype or with a field named `toString`. */
function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.filter((item) => typeof item !== 'object').join()
  return isRecord(value) ? '[object Object]' : String(value)
}

function nested(value: unknown): unknown {
  if (!listsKeys(value) || !Object.keys(value).some((key) => /[.[]/.test(key))) return value
  const root = Object.create(null) as Branch
  const ours = new Set<unknown>()
  for (const [key, item] of Object.entries(value)) {
    if (!place(root, key.replace(/\[([^[\]]*)\]/g, '.$1').split('.'), item, ours)) root[key] = item
  }
  return root
}

/** False when another key's value is in the way. It writes only into the branches that it has made. */
function place(root: Branch, steps: string[], item: unknown, ours: Set<unknown>): boolean {
  let branch = root
  for (const [depth, step] of steps.entries()) {
    const next = steps[depth + 1]
    if (Array.isArray(branch) && !ARRAY_INDEX.test(step)) return false
    if (!Object.hasOwn(branch, step)) {
      branch[step] = next === undefined ? item : ARRAY_INDEX.test(next) ? [] : Object.create(null)
      if (next === undefined) return true
      ours.add(branch[step])
    }
    if (!ours.has(branch[step])) return false
    branch = branch[step] as Branch
  }
  return false
}
