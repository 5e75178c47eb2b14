import type { Tables } from '../../data/database.ts'
import { decodeContents, encode } from '../../data/encoding.ts'
import type { Contents } from '../../data/table.ts'
import { type Fields, getOwn, isPlain } from '../../data/values.ts'
import { preview } from '../../match/preview.ts'

const FORMAT = 'mockloom-data'
const VERSION = 1

/** What `persist` keeps under its key. */
export interface StoredDocument {
  /** For each page that wrote lately, the time of its last change that the document includes. */
  readonly writers: Readonly<Record<string, number>>
  readonly tables: ReadonlyMap<string, Contents<unknown>>
}

/** Throws unless all of the text is readable, and fits the tables that it names. Opens those that `own` can. */
export function parseDocument(text: string, own: Tables): StoredDocument {
  const json: unknown = JSON.parse(text)
  if (getOwn(json, 'format') !== FORMAT) throw new TypeError('It was not written by `persist`.')
  const { version, writers, tables } = json as Fields
  if (version !== VERSION)
    throw new TypeError(`Its version is ${preview(version)}, and this mockloom reads ${VERSION}.`)
  if (!isPlain(tables) || !isPlain(writers)) throw new TypeError('Its `tables` or `writers` are missing.')
  const decoded = Object.entries(tables).map(([name, encoded]) => {
    const contents = decodeContents(encoded)
    if (!own.has(name)) own.open?.(name)
    const misfit = contents.find(([, row]) => own.get(name)?.isRow(row) === false)
    if (misfit) throw new TypeError(`The record ${preview(misfit[0])} of ${preview(name)} has the wrong shape.`)
    return [name, contents] as const
  })
  return { writers: writers as Record<string, number>, tables: new Map(decoded) }
}

/** Rows never change, so a write pays for encoding only those that are new. */
const rowTexts = /* @__PURE__ */ new WeakMap<object, string>()

export function printDocument({ writers, tables }: StoredDocument): string {
  const members = [...tables].map(([name, contents]) => {
    const pairs = contents.map(([key, row]) => {
      try {
        return `[${JSON.stringify(key)},${printRow(row)}]`
      } catch (cause) {
        throw new TypeError(`In the record ${preview(key)} of ${preview(name)}, ${(cause as Error).message}`, { cause })
      }
    })
    return `${JSON.stringify(name)}:[${pairs.join(',')}]`
  })
  const head = JSON.stringify({ format: FORMAT, version: VERSION, writers })
  return `${head.slice(0, -1)},"tables":{${members.join(',')}}}`
}

function printRow(row: unknown): string {
  if (typeof row !== 'object' || row === null) return JSON.stringify(encode(row))
  if (!rowTexts.has(row)) rowTexts.set(row, JSON.stringify(encode(row)))
  return rowTexts.get(row) as string
}
