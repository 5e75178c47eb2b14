import type { IndexSpec, Key } from './lookup.ts'
import { type Fields, getOwn, holderAt, isDate, isPlain, isSame, type Path, toList } from './values.ts'

/** The keys of the rows that a relation leads to. */
export type Link = Key | readonly Key[] | null

/** A row whose relations are kept apart from its fields, so that a record never holds a stale copy of another. */
export interface LinkedRow {
  readonly fields: Fields
  /** By the name of the relation. */
  readonly links: Readonly<Record<string, Link>>
}

export function isLinkedRow(value: unknown): value is LinkedRow {
  const links = getOwn(value, 'links')
  return (
    isPlain(getOwn(value, 'fields')) &&
    isPlain(links) &&
    Object.values(links).every((link) => link === null || toList(link).every(isKey))
  )
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'string' || Number.isFinite(value)
}

export function linkOf(row: LinkedRow, name: string): Link | undefined {
  return getOwn(row.links, name) as Link | undefined
}

export function keysIn(link: Link | undefined): readonly Key[] {
  return link === null || link === undefined ? [] : toList(link)
}

/** `undefined` unsets the relation. */
export function withLink(row: LinkedRow, name: string, link: Link | undefined): LinkedRow {
  const { [name]: _dropped, ...others } = row.links
  return { fields: row.fields, links: link === undefined ? others : { ...others, [name]: link } }
}

/** Files a row under each key that one of its relations leads to. */
export function linkIndex(name: string): IndexSpec<LinkedRow> {
  return { name: `link ${name}`, termsOf: (row) => keysIn(linkOf(row, name)) }
}

/** Files a row under each value at `path`, in every item of the arrays on the way. */
export function fieldIndex(path: Path): IndexSpec<LinkedRow> {
  return { name: `field ${JSON.stringify(path)}`, termsOf: (row) => collectTerms(row.fields, path, 0, []) }
}

/** Equal dates are different objects, so an index knows a date by its time. */
export function termOf(value: unknown): unknown {
  return isDate(value) ? value.getTime() : value
}

function collectTerms(value: unknown, path: Path, step: number, terms: unknown[]): unknown[] {
  if (Array.isArray(value)) for (const item of value) collectTerms(item, path, step, terms)
  else if (step === path.length) terms.push(termOf(value))
  else collectTerms(getOwn(value, path[step] as string), path, step + 1, terms)
  return terms
}

export function defineRelation(record: Fields, path: Path, accessors: Pick<PropertyDescriptor, 'get' | 'set'>): void {
  const descriptor = { ...accessors, enumerable: true, configurable: true }
  Object.defineProperty(holderAt(record, path), path[path.length - 1] as string, descriptor)
}

/**
 * The objects that users hold. A row has one for as long as nobody changes it, so that `===` works and a
 * circle of relations comes back to the same object.
 */
export class RecordCache {
  readonly #records = new WeakMap<LinkedRow, Fields>()

  recordOf(row: LinkedRow, build: () => Fields): Fields {
    const kept = this.#records.get(row)
    if (kept && shows(kept, row.fields)) return kept
    const record = build()
    this.#records.set(row, record)
    return record
  }
}

/** Whether a record has just these fields, besides its relations and the objects that hold them. */
function shows(record: Fields, fields: Fields): boolean {
  let shown = 0
  for (const name of Object.keys(record)) {
    const isField = Object.hasOwn(fields, name)
    if (!isField && Object.getOwnPropertyDescriptor(record, name)?.get) continue
    const value = record[name]
    const stored = isField ? fields[name] : {}
    if (!(isPlain(value) && isPlain(stored) ? shows(value, stored) : isSame(value, stored))) return false
    if (isField) shown++
  }
  return shown === Object.keys(fields).length
}
