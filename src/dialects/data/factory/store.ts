import type { IndexSpec, Key } from '../../../data/lookup.ts'
import {
  defineRelation,
  fieldIndex,
  isLinkedRow,
  keysIn,
  type Link,
  type LinkedRow,
  linkOf,
  RecordCache,
} from '../../../data/records.ts'
import { Table } from '../../../data/table.ts'
import { copy, type Fields, getAt, type Path } from '../../../data/values.ts'
import type { RelationField, Shape } from './shape.ts'
import { ENTITY_TYPE, PRIMARY_KEY } from './types.ts'

/** One model's rows, by primary key, and the entities that show them. */
export class ModelStore {
  readonly shape: Shape
  readonly table: Table<LinkedRow> = new Table(isLinkedRow)
  /** Every model of the database, by name. */
  readonly siblings: ReadonlyMap<string, ModelStore>
  readonly #entities = new RecordCache()
  readonly #indexes = new WeakMap<Path, IndexSpec<LinkedRow>>()

  constructor(shape: Shape, siblings: ReadonlyMap<string, ModelStore>) {
    this.shape = shape
    this.siblings = siblings
  }

  targetOf(relation: RelationField): ModelStore {
    return this.siblings.get(relation.target) as ModelStore
  }

  keyOf(fields: Fields): Key {
    return fields[this.shape.keyField] as Key
  }

  indexOn(path: Path): IndexSpec<LinkedRow> {
    if (!this.#indexes.has(path)) this.#indexes.set(path, fieldIndex(path))
    return this.#indexes.get(path) as IndexSpec<LinkedRow>
  }

  /** Those that still exist. */
  rowsAt(link: Link | undefined): LinkedRow[] {
    return keysIn(link).flatMap((key) => this.table.get(key) ?? [])
  }

  entityOf(row: LinkedRow): Fields {
    return this.#entities.recordOf(row, () => {
      const entity = Object.assign(copy(row.fields), {
        [ENTITY_TYPE]: this.shape.name,
        [PRIMARY_KEY]: this.shape.keyField,
      })
      for (const relation of this.shape.relations) {
        const link = linkOf(row, relation.link)
        if (link === undefined || liesUnderNull(row.fields, relation.path)) continue
        defineRelation(entity, relation.path, { get: () => this.targetOf(relation).#resolve(link) })
      }
      return entity
    })
  }

  #resolve(link: Link): unknown {
    const entities = this.rowsAt(link).map((row) => this.entityOf(row))
    return Array.isArray(link) ? entities : (entities[0] ?? null)
  }
}

function liesUnderNull(fields: Fields, path: Path): boolean {
  return path.some((_, length) => getAt(fields, path.slice(0, length)) === null)
}
