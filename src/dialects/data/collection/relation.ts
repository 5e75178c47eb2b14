import type { IndexSpec, Key } from '../../../data/lookup.ts'
import { keysIn, type Link, type LinkedRow, linkIndex, linkOf, withLink } from '../../../data/records.ts'
import { getOwn, type Path, toList } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { asJson } from '../errors.ts'
import type { RecordStore } from './store.ts'
import { RECORD_KEY } from './types.ts'

export interface RelationDeclarationOptions {
  /** Pairs this relation with the one of the same role on the other side. */
  readonly role?: string
  /** No two records may lead to the same one. */
  readonly unique?: boolean
  /** Deletes the owner when a record that it leads to is deleted. */
  readonly onDelete?: 'cascade'
}

export const RelationErrorCodes = {
  RELATION_NOT_READY: 'RELATION_NOT_READY',
  UNEXPECTED_SET_EXPRESSION: 'UNEXPECTED_SET_EXPRESSION',
  INVALID_FOREIGN_RECORD: 'INVALID_FOREIGN_RECORD',
  FORBIDDEN_UNIQUE_CREATE: 'FORBIDDEN_UNIQUE_CREATE',
  FORBIDDEN_UNIQUE_UPDATE: 'FORBIDDEN_UNIQUE_UPDATE',
} as const
export type RelationErrorCodes = keyof typeof RelationErrorCodes

export interface RelationErrorDetails {
  readonly path: Path
  readonly ownerCollection: object
  readonly foreignCollections: readonly object[]
  readonly options: RelationDeclarationOptions
}

export class RelationError extends Error {
  readonly code: RelationErrorCodes
  declare readonly details: RelationErrorDetails

  constructor(message: string, code: RelationErrorCodes, details: RelationErrorDetails) {
    super(message)
    this.code = code
    Object.defineProperty(this, 'details', { value: details })
  }
}

/** A row, and where it lives. */
export interface Located {
  readonly store: RecordStore
  readonly key: Key
  readonly row: LinkedRow
}

/**
 * A link is stored on the side that set it, and the other side finds it through an index. Adding a record to a
 * long list from the far side therefore rewrites nothing.
 */
export class Relation {
  readonly owner: RecordStore
  readonly targets: readonly RecordStore[]
  readonly path: Path
  readonly isMany: boolean
  readonly options: RelationDeclarationOptions
  readonly name: string
  readonly #index: IndexSpec<LinkedRow>

  constructor(
    owner: RecordStore,
    path: Path,
    isMany: boolean,
    targets: readonly RecordStore[],
    options: RelationDeclarationOptions,
  ) {
    this.owner = owner
    this.targets = targets
    this.path = path
    this.isMany = isMany
    this.options = options
    this.name = path.join('.')
    this.#index = linkIndex(this.name)
  }

  /** The records that the relation of one record leads to, in the order of their creation. */
  related(key: Key, row: LinkedRow): Located[] {
    const linked = keysIn(linkOf(row, this.name))
    const found = this.targets.flatMap((store) => {
      const { table } = store
      const inverse = this.#inverseIn(store)
      const leadingHere = inverse ? table.lookUp(inverse.#index, key).map((entry) => entry.key) : []
      return [...new Set([...linked.filter((other) => table.has(other)), ...leadingHere])]
        .sort((left, right) => (table.positionOf(left) as number) - (table.positionOf(right) as number))
        .map((other) => ({ store, key: other, row: table.get(other) as LinkedRow }))
    })
    return this.isMany ? found : found.slice(0, 1)
  }

  /** The records whose relation leads to this one. */
  ownersOf({ store, key, row }: Located): Located[] {
    const inverse = this.#inverseIn(store)
    if (inverse) return inverse.related(key, row)
    return this.owner.table.lookUp(this.#index, key).map((entry) => ({ store: this.owner, ...entry }))
  }

  /** What a record shows for the relation, given how to show each related record. */
  valueOf(key: Key, row: LinkedRow, show: (related: Located) => unknown): unknown {
    const shown = this.related(key, row).map(show)
    if (shown.length === 0 && linkOf(row, this.name) === null) return null
    return this.isMany ? shown : shown[0]
  }

  /** The keys of the records in `value`, once each is known to belong to a target. */
  linkFor(value: unknown): Link | undefined {
    if (value === undefined || value === null) return value
    const keys = toList(value).map((record) => {
      const key = getOwn(record, RECORD_KEY) as Key | undefined
      if (key !== undefined && this.locate(key)) return key
      const fault = key === undefined ? 'is missing the primary key' : 'is not in the related collection'
      throw this.error(
        'INVALID_FOREIGN_RECORD',
        `Failed to store foreign record reference for "${this.name}" relation: the referenced record (${asJson(record)}) ${fault}`,
      )
    })
    return this.isMany ? keys : keys[0]
  }

  /** Makes the relation of an existing record lead to just these, from both sides. Call it inside a transaction. */
  assign(key: Key, link: Link | undefined, action: 'create' | 'update'): void {
    const { table } = this.owner
    const wanted = new Set(keysIn(link))
    const had = new Map(this.related(key, table.get(key) as LinkedRow).map((located) => [located.key, located]))
    for (const [other, { store }] of had) if (!wanted.has(other)) this.#detachInverse(store, other, key)
    for (const other of wanted) if (!had.has(other)) this.#claim(this.locate(other), action)
    table.set(key, withLink(table.get(key) as LinkedRow, this.name, link))
  }

  error(code: RelationErrorCodes, message: string): RelationError {
    const foreignCollections = this.targets.map(({ collection }) => collection)
    return new RelationError(message, code, {
      path: this.path,
      ownerCollection: this.owner.collection,
      foreignCollections,
      options: this.options,
    })
  }

  /** Takes a record from its earlier owner, where it can have only one. */
  #claim(located: Located | undefined, action: 'create' | 'update'): void {
    if (!located) {
      throw this.error(
        'INVALID_FOREIGN_RECORD',
        `Failed to ${action} the relation at "${this.name}": the foreign record has been deleted`,
      )
    }
    const { store, key, row } = located
    const inverse = this.#inverseIn(store)
    const isExclusive = inverse !== undefined && !inverse.isMany
    if (!isExclusive && !this.options.unique) return
    const owners = this.ownersOf(located)
    if (owners.length > 0 && (this.options.unique || inverse?.options.unique)) {
      throw this.error(
        action === 'create' ? 'FORBIDDEN_UNIQUE_CREATE' : 'FORBIDDEN_UNIQUE_UPDATE',
        `Failed to ${action} a unique relation at "${this.name}": the foreign record is already associated with another owner ` +
          `(${preview(row.fields)} belongs to ${preview(owners[0]?.row.fields)})`,
      )
    }
    for (const owner of owners) {
      this.#detachInverse(store, key, owner.key)
      if (inverse) inverse.#detachInverse(owner.store, owner.key, key)
    }
  }

  /** Takes `unwanted` out of the stored link by which a record in `store` leads back to this side. */
  #detachInverse(store: RecordStore, key: Key, unwanted: Key): void {
    const inverse = this.#inverseIn(store)
    const row = store.table.get(key)
    const keys = inverse && row ? keysIn(linkOf(row, inverse.name)) : []
    if (!inverse || !row || !keys.includes(unwanted)) return
    store.table.set(
      key,
      withLink(row, inverse.name, inverse.isMany ? keys.filter((other) => other !== unwanted) : undefined),
    )
  }

  locate(key: Key): Located | undefined {
    for (const store of this.targets) {
      const row = store.table.get(key)
      if (row) return { store, key, row }
    }
    return undefined
  }

  /** Two relations are each other's inverse when neither has another candidate. */
  #inverseIn(store: RecordStore): Relation | undefined {
    const [inverse, rival] = this.#candidatesIn(store)
    return inverse && !rival && inverse.#candidatesIn(this.owner).length === 1 ? inverse : undefined
  }

  #candidatesIn(store: RecordStore): Relation[] {
    const { role } = this.options
    // Within one collection, `manager` and `spouse` are no pair, but `parent` and `children` are.
    const canPair = (other: Relation): boolean =>
      store !== this.owner || role !== undefined || other.isMany !== this.isMany
    return store.relations.filter(
      (other) => other !== this && other.options.role === role && other.targets.includes(this.owner) && canPair(other),
    )
  }
}
