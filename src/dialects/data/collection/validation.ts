import type { Key } from '../../../data/lookup.ts'
import { keysIn, type Link } from '../../../data/records.ts'
import { copy, type Fields, getAt, isPlain, setAt } from '../../../data/values.ts'
import { settle, type Steps } from '../../../engine/runtime/maybe-async.ts'
import { preview } from '../../../match/preview.ts'
import type { Located, Relation } from './relation.ts'
import type { RecordStore } from './store.ts'
import type { Issue, Validation } from './types.ts'

export type Verdict = { readonly fields: Fields } | { readonly issues: readonly Issue[]; readonly summary: string }

/** How much of a related record the schema is shown. */
interface Reach {
  readonly lists: boolean
  /** What stands for a record that is left out. */
  readonly gap: null | undefined
}

/** Schemas differ in what they let a relation lack, so the cheapest view that passes is taken. */
const REACHES: readonly Reach[] = [
  { lists: false, gap: undefined },
  { lists: false, gap: null },
  { lists: true, gap: undefined },
  { lists: true, gap: null },
]
const MAX_HOPS = 6

/**
 * Runs the schema over a record. It describes related records too, and would follow a circle of them for ever,
 * so it gets copies in which relations end.
 */
export function* validate(
  store: RecordStore,
  fields: unknown,
  links: ReadonlyMap<Relation, Link | undefined>,
): Steps<Verdict> {
  let verdict: Verdict | undefined
  for (const reach of REACHES) {
    const input = copy(fields)
    for (const [relation, link] of links) {
      if (link === undefined) continue
      const related = keysIn(link)
        .flatMap((key) => relation.locate(key) ?? [])
        .map((other) => unfold(other, reach, []))
      setAt(input as Fields, relation.path, link === null ? null : relation.isMany ? related : related[0])
    }
    const result: Validation<unknown> = yield* settle(store.schema['~standard'].validate(input))
    if (!result.issues) {
      if (isPlain(result.value)) return { fields: store.fieldsOf(result.value) }
      return { issues: [], summary: `A record must be a plain object, but the schema gave ${preview(result.value)}.` }
    }
    verdict ??= { issues: result.issues, summary: result.issues.map((issue) => describeIssue(issue, input)).join(' ') }
    const liesInRelation = (issue: Issue): boolean =>
      [...links.keys()].some(
        ({ path }) => pathOf(issue).length > path.length && path.every((name, step) => pathOf(issue)[step] === name),
      )
    if (!result.issues.every(liesInRelation)) break
  }
  return verdict as Verdict
}

function unfold({ store, key, row }: Located, reach: Reach, trail: readonly Key[]): Fields {
  const fields = copy(row.fields)
  for (const relation of store.relationsIn(row)) {
    const isCut = trail.length >= MAX_HOPS || trail.includes(key)
    const follow = (other: Located): Fields =>
      unfold(other, { ...reach, lists: reach.lists && !relation.isMany }, [...trail, key])
    const value = relation.isMany
      ? reach.lists && !isCut
        ? relation.valueOf(key, row, follow)
        : []
      : isCut
        ? reach.gap
        : relation.valueOf(key, row, follow)
    setAt(fields, relation.path, value === undefined ? reach.gap : value)
  }
  return fields
}

function pathOf({ path = [] }: Issue): string[] {
  return path.map((step) => String(typeof step === 'object' ? step.key : step))
}

function describeIssue(issue: Issue, input: unknown): string {
  const path = pathOf(issue)
  return `${path.length > 0 ? `"${path.join('.')}"` : 'The record'} is ${preview(getAt(input, path))} (${issue.message}).`
}
