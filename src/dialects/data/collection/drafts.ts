import type { Key } from '../../../data/lookup.ts'
import { defineRelation, type Link } from '../../../data/records.ts'
import { transact } from '../../../data/transaction.ts'
import { copy, type Fields, getAt, getOwn, holderAt, isPlain, isSame, setOwn } from '../../../data/values.ts'
import type { Steps } from '../../../engine/runtime/maybe-async.ts'
import { asJson, InvariantError } from '../errors.ts'
import type { Located, Relation } from './relation.ts'
import { RECORD_KEY } from './types.ts'
import { validate } from './validation.ts'

interface Draft extends Located {
  readonly record: Fields
  /** The relations that have been read or set, which may therefore have changed. */
  readonly touched: Map<Relation, unknown>
  /** The objects and arrays that it began with, if a hook listens. Any other has been assigned. */
  readonly originals: ReadonlySet<unknown>
}

interface Difference {
  readonly path: readonly (string | number)[]
  readonly prevValue: unknown
  readonly nextValue: unknown
}

/** What is to become of one record. */
interface Revision extends Located {
  readonly fields: Fields
  readonly links: ReadonlyMap<Relation, Link | undefined>
}

/** Changeable copies of the records that one update reaches. They are saved all together, or not at all. */
export class Drafts {
  readonly #drafts = new Map<Key, Draft>()

  of(located: Located): Fields {
    const { store, key, row } = located
    const known = this.#drafts.get(key)
    if (known) return known.record
    const record = Object.defineProperty(copy(row.fields), RECORD_KEY, { value: key })
    const originals = new Set(store.hooks.isHeard('update') ? holdersIn(record) : [])
    const touched = new Map<Relation, unknown>()
    for (const relation of store.relationsIn(row)) {
      defineRelation(record, relation.path, {
        get: () => {
          if (!touched.has(relation))
            touched.set(
              relation,
              relation.valueOf(key, row, (other) => this.of(other)),
            )
          return touched.get(relation)
        },
        set: (value) => void touched.set(relation, value),
      })
    }
    this.#drafts.set(key, { ...located, record, touched, originals })
    return record
  }

  /** An update function may return the next record in place of changing its draft. */
  adopt({ key }: Located, returned: unknown): void {
    const draft = this.#drafts.get(key) as Draft
    // An arrow function also returns whatever it assigned.
    if (!isPlain(returned) || RECORD_KEY in returned || !isSame(draft.store.fieldsOf(draft.record), draft.row.fields))
      return
    this.#drafts.set(key, { ...draft, record: returned })
  }

  *save(): Steps<void> {
    const revisions: Revision[] = []
    for (const draft of [...this.#drafts.values()]) {
      const revision = yield* revise(draft)
      const heard = revision && announce(revision, draft)
      if (heard) revisions.push(heard)
    }
    transact(() => revisions.forEach(apply))
  }
}

function* revise(draft: Draft): Steps<Revision | undefined> {
  const { store, key, row, record, touched } = draft
  const present = (relation: Relation): Link | undefined =>
    relation.valueOf(key, row, (other) => other.key) as Link | undefined
  const links = new Map<Relation, Link | undefined>()
  for (const relation of store.relations) {
    const holder = getAt(record, relation.path.slice(0, -1))
    const isAccessor =
      isPlain(holder) && Object.getOwnPropertyDescriptor(holder, relation.path.at(-1) as string)?.get !== undefined
    if (isAccessor && !touched.has(relation)) continue
    const link = relation.linkFor(getAt(record, relation.path))
    if (!isSame(link ?? [], present(relation) ?? []) || (link === null && present(relation) !== null))
      links.set(relation, link)
  }
  const fields = store.fieldsOf(record)
  if (links.size === 0 && isSame(fields, row.fields)) return undefined

  const unchanged = store.relationsIn(row).map((relation) => [relation, present(relation)] as const)
  const verdict = yield* validate(store, fields, new Map([...unchanged, ...links]))
  if ('fields' in verdict) return { store, key, row, fields: verdict.fields, links }
  throw new InvariantError(
    `Failed to update record (${asJson(row.fields)}): resulting record does not match the schema. ${verdict.summary}`,
    {
      cause: verdict.issues,
    },
  )
}

/** Each changed value is announced, and any listener can add to the record or stop its update. */
function announce(revision: Revision, { record, originals }: Draft): Revision | undefined {
  const { store, key, row, fields, links } = revision
  if (!store.hooks.isHeard('update')) return revision
  const prevRecord = store.recordOf(key, row)
  const nextRecord = store.recordOf(key, { fields, links: row.links })
  const relinked = [...links].map(([relation, link]): Difference => {
    const show = (other: Key): unknown => {
      const located = relation.locate(other)
      return located?.store.recordOf(other, located.row)
    }
    const nextValue =
      link === null || link === undefined ? link : typeof link === 'object' ? link.map(show) : show(link)
    return { path: relation.path, prevValue: getAt(prevRecord, relation.path), nextValue }
  })
  const wasChangedInPlace = (path: Difference['path']): boolean =>
    path.length === 0 || originals.has(getAt(record, path.map(String)))
  const isAllowed = [...relinked, ...copy(differences(row.fields, fields, [], wasChangedInPlace))].every((difference) =>
    store.announce('update', () => ({ prevRecord, nextRecord, ...difference })),
  )
  return isAllowed ? { ...revision, fields: store.fieldsOf(nextRecord) } : undefined
}

function apply({ store, key, row, fields, links }: Revision): void {
  const current = store.table.get(key)
  if (!current) return
  store.table.set(key, {
    fields: current.fields === row.fields ? fields : rebase(row.fields, fields, current.fields),
    links: current.links,
  })
  for (const [relation, link] of links) relation.assign(key, link, 'update')
}

/** While an update waited, another changed the record. Only the fields that this one changed are written. */
function rebase(before: Fields, after: Fields, current: Fields): Fields {
  const merged = copy(current)
  for (const { path, nextValue } of differences(before, after, [], (_, value) => !Array.isArray(value))) {
    const holder = holderAt(merged, path as string[])
    if (nextValue === undefined) delete holder[path.at(-1) as string]
    else setOwn(holder, path.at(-1) as string, nextValue)
  }
  return merged
}

function holdersIn(value: unknown): unknown[] {
  return isPlain(value) || Array.isArray(value) ? [value, ...Object.values(value).flatMap(holdersIn)] : []
}

function differences(
  prevValue: unknown,
  nextValue: unknown,
  path: Difference['path'],
  looksInto: (path: Difference['path'], value: unknown) => boolean,
): Difference[] {
  if (isSame(prevValue, nextValue)) return []
  const areArrays = Array.isArray(prevValue) && Array.isArray(nextValue)
  const areAlike = areArrays || (isPlain(prevValue) && isPlain(nextValue))
  if (!areAlike || !looksInto(path, nextValue)) return [{ path, prevValue, nextValue }]
  return [...new Set([...Object.keys(prevValue as object), ...Object.keys(nextValue as object)])].flatMap((name) =>
    differences(
      getOwn(prevValue, name),
      getOwn(nextValue, name),
      [...path, areArrays ? Number(name) : name],
      looksInto,
    ),
  )
}
