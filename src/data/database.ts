import type { Contents, Table } from './table.ts'
import { isPlain } from './values.ts'

/** A table of whatever rows, for code that only moves them about. */
export interface AnyTable extends Pick<Table<unknown>, 'watchers' | 'isRow' | 'has' | 'contents'> {
  load(contents: Contents<unknown>): void
}

/** By name. */
export interface Tables extends ReadonlyMap<string, AnyTable> {
  /** Makes a table that is missing, in a database that gains tables as it is used. */
  readonly open?: (name: string) => unknown
}

const TABLES: unique symbol = Symbol.for('mockloom.tables.1')

/** Lets `snapshot`, `restore` and `persist` find the tables behind something that a dialect hands out. */
export function exposeTables<Owner extends object>(owner: Owner, tables: Tables): Owner {
  return Object.defineProperty(owner, TABLES, { value: tables })
}

/** The tables of a database, or of an object whose every member is one. `caller` is the public function. */
export function tablesOf(caller: string, database: unknown): Tables {
  const own = exposedBy(database)
  if (own) return own
  const members = isPlain(database) ? Object.entries(database) : []
  if (members.length === 0 || !members.every(([, member]) => exposedBy(member))) {
    throw new TypeError(
      `[mockloom] \`${caller}\` needs a database: what \`factory\` or \`fromJsonDb\` returned, a Collection, ` +
        'a Mirage server, or an object of those.',
    )
  }
  return new Map(
    members.flatMap(([name, member]) =>
      [...(exposedBy(member) as Tables)].map(([inner, table]) => [`${name}.${inner}`, table] as const),
    ),
  )
}

function exposedBy(value: unknown): Tables | undefined {
  return (value as { [TABLES]?: Tables } | null | undefined)?.[TABLES]
}
