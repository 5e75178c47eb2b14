import { tablesOf } from '../../data/database.ts'
import type { Contents } from '../../data/table.ts'
import { transact } from '../../data/transaction.ts'
import { preview } from '../../match/preview.ts'

/** The records of a database at one moment. It lives in memory, and can be restored any number of times. */
export interface Snapshot {
  /** Not for use. */
  readonly '~tables': unknown
}

/** Notes what `db` holds now. Rows are never changed in place, so none is copied. */
export function snapshot(db: object): Snapshot {
  return { '~tables': new Map([...tablesOf('snapshot', db)].map(([name, table]) => [name, table.contents()])) }
}

/** Puts back what `db` held when `saved` was taken. */
export function restore(db: object, saved: Snapshot): void {
  const tables = tablesOf('restore', db)
  const contents = (saved as Snapshot | undefined)?.['~tables'] as Map<string, Contents<unknown>> | undefined
  if (!(contents instanceof Map)) {
    throw new TypeError(`[mockloom] \`restore\` needs what \`snapshot(db)\` returned, but got ${preview(saved)}.`)
  }
  const stranger = [...contents.keys()].find((name) => !tables.has(name))
  if (stranger !== undefined) {
    throw new TypeError(
      `[mockloom] The snapshot has ${preview(stranger)}, which this database lacks. Restore it to the one it came from.`,
    )
  }
  transact(() => {
    for (const [name, table] of tables) table.load(contents.get(name) ?? [])
  })
}
