import pluralize from 'pluralize'
import type { IndexSpec } from '../../data/lookup.ts'
import { randomKey } from '../../data/random-key.ts'
import { type Entry, Table } from '../../data/table.ts'
import { copy, type Fields, getAt, getOwn, isPlain, type Path, setOwn } from '../../data/values.ts'
import { preview } from '../../match/preview.ts'
import { Refusal } from './refusal.ts'

/** `plural` is a list of records, `singular` one object, and `note` a member such as `$schema` that has no routes. */
export type ResourceKind = 'plural' | 'singular' | 'note'

export interface Resource {
  readonly name: string
  readonly kind: ResourceKind
  /** Keyed by a count of our own: a file may hold records whose ids are missing or the same. */
  readonly table: Table<unknown>
}

export interface Naming {
  readonly id: string
  readonly foreignKeySuffix: string
}

/** The key of the one row of a resource that is not a list. */
export const ONLY_ROW = 0

/** How a URL would spell a value. Nothing for a value that it cannot. */
export function spell(value: unknown): string | undefined {
  if (value === null || value === undefined) return undefined
  if (Array.isArray(value)) return value.map(spell).join(',')
  return typeof value === 'object' ? '[object Object]' : `${value as string}`
}

export function spellingIndex(path: Path): IndexSpec<unknown> {
  return { name: JSON.stringify(path), termsOf: (row) => [spell(getAt(row, path))] }
}

/** A db.json in tables, with the relations that its field names imply. */
export class JsonDatabase {
  readonly resources: ReadonlyMap<string, Resource>
  readonly naming: Naming
  readonly #byId: IndexSpec<unknown>
  #nextKey = 0

  constructor(data: unknown, naming: Naming) {
    if (!isPlain(data)) {
      throw new TypeError(
        `[mockloom] A JSON database is an object such as { "posts": [] }, but this is ${preview(data)}.`,
      )
    }
    this.naming = naming
    this.#byId = spellingIndex([naming.id])
    this.resources = new Map(
      Object.entries(data).map(([name, value]) => {
        const kind = kindOfResource(name, value)
        const table = new Table<unknown>()
        const rows = JSON.parse(JSON.stringify(copy(kind === 'plural' ? value : [value]))) as unknown[]
        table.load(rows.map((row, key) => [key, row]))
        return [name, { name, kind, table }]
      }),
    )
  }

  /** Shares its rows with the tables. */
  toJson(): Fields {
    return Object.fromEntries(
      [...this.resources.values()].map(({ name, kind, table }) => [
        name,
        kind === 'plural' ? table.select().map(({ row }) => row) : table.get(ONLY_ROW),
      ]),
    )
  }

  find({ table }: Resource, id: unknown): Entry<unknown> | undefined {
    return id === null || id === undefined ? undefined : table.lookUp(this.#byId, spell(id))[0]
  }

  insert(resource: Resource, fields: Fields): Fields {
    const { id: idField } = this.naming
    const given = getOwn(fields, idField)
    if (given && typeof given !== 'string' && typeof given !== 'number') {
      throw new Refusal(400, `${resource.name}.${idField} cannot be ${preview(given)}. Send a string or a number.`)
    }
    if (given && this.find(resource, given)) {
      throw new Refusal(
        409,
        `${resource.name}.${idField} ${preview(given)} is taken. Leave it out, or use PUT to replace that record.`,
      )
    }
    const row = { ...fields, [idField]: given || this.#freeId(resource) }
    while (resource.table.has(this.#nextKey)) this.#nextKey++
    resource.table.set(this.#nextKey++, row)
    return row
  }

  /** Deletes a record and those that name it in a foreign key. */
  remove(resource: Resource, { key, row }: Entry<unknown>): void {
    resource.table.delete(key)
    const index = spellingIndex([this.foreignKeyTo(resource.name)])
    const id = spell(getOwn(row, this.naming.id))
    for (const { kind, table } of this.resources.values()) {
      if (kind === 'plural') for (const child of table.lookUp(index, id)) table.delete(child.key)
    }
  }

  foreignKeyTo(resourceName: string): string {
    return pluralize.singular(resourceName) + this.naming.foreignKeySuffix
  }

  /** Gives a function that adds the children and parents of these names to a record of `resource`. */
  joiner(resource: Resource, embed: readonly string[], expand: readonly string[]): (row: unknown) => unknown {
    const isParent = (name: string): boolean => !this.resources.has(name) && this.#list(pluralize(name)) !== undefined
    const joins = [
      ...embed
        .filter(Boolean)
        .map((name) => (isParent(name) ? this.#parentJoin(name) : this.#childJoin(resource, name))),
      ...expand.map((name) => this.#parentJoin(name)),
    ]
    return (row) => {
      if (joins.length === 0 || !isPlain(row)) return row
      const joined = { ...row }
      for (const join of joins) join(joined)
      return joined
    }
  }

  #childJoin(parent: Resource, name: string): (row: Fields) => void {
    const foreignKey = this.foreignKeyTo(parent.name)
    const index = spellingIndex([foreignKey])
    const table = this.#list(name)?.table
    return (row) => {
      const id = spell(getOwn(row, this.naming.id))
      setOwn(row, name, id === undefined || !table ? [] : table.lookUp(index, id).map((child) => child.row))
    }
  }

  #parentJoin(name: string): (row: Fields) => void {
    const parents = this.#list(pluralize(name))
    return (row) => {
      if (parents) setOwn(row, name, this.find(parents, getOwn(row, name + this.naming.foreignKeySuffix))?.row)
    }
  }

  #list(name: string): Resource | undefined {
    const resource = this.resources.get(name)
    return resource?.kind === 'plural' ? resource : undefined
  }

  /** One more than the highest id where ids are numbers, and else a random one. */
  #freeId(resource: Resource): string | number {
    let highest: number | undefined
    for (const { row } of resource.table.select()) {
      const id = getOwn(row, this.naming.id)
      if (typeof id === 'number' && !(highest !== undefined && highest > id)) highest = id
    }
    const id = highest !== undefined ? highest + 1 : resource.table.size === 0 ? 1 : shortId()
    // Trying again would never end while a test has stubbed `Math.random`.
    return this.find(resource, id) ? randomKey() : id
  }
}

/** Seven characters, as in JSON Server. */
function shortId(): string {
  return Math.random().toString(36).slice(2, 9).padEnd(7, '0')
}

function kindOfResource(name: string, value: unknown): ResourceKind {
  if (name === '$schema') return 'note'
  if (name === '' || name.includes('/')) {
    throw new TypeError(
      `[mockloom] The resource name ${preview(name)} is not one path segment. Rename it, and map the path to it in \`routes\`.`,
    )
  }
  if (Array.isArray(value)) return 'plural'
  if (isPlain(value)) return 'singular'
  throw new TypeError(
    `[mockloom] The resource ${preview(name)} is ${preview(value)}. Make it an array of records, or one object.`,
  )
}
