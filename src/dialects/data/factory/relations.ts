import type { Key } from '../../../data/lookup.ts'
import { keysIn, type Link, linkOf, withLink } from '../../../data/records.ts'
import { type Fields, getOwn } from '../../../data/values.ts'
import { asJson, InvariantError, TakenError } from '../errors.ts'
import type { RelationField } from './shape.ts'
import type { ModelStore } from './store.ts'
import { ENTITY_TYPE, PRIMARY_KEY } from './types.ts'

/** A relation of one record, as it is being created or updated. */
export interface Assignment {
  readonly store: ModelStore
  readonly key: Key
  readonly relation: RelationField
  readonly action: 'create' | 'update'
}

/** The keys of the entities in `value`, once they are known to fit the relation. */
export function linkFor(assignment: Assignment, value: unknown): Link {
  const { relation, action } = assignment
  if (value === null) {
    if (relation.nullable) return null
    const [verb, deed] = action === 'create' ? ['define', 'set'] : ['update', 'update']
    throw new InvariantError(`${failure(assignment, verb)}: cannot ${deed} a non-nullable relationship to null.`)
  }
  if (relation['~kind'] === 'ONE_OF') return keyOfReferenced(assignment, value)
  if (!Array.isArray(value)) {
    const verb = action === 'create' ? 'resolve' : 'update'
    throw new InvariantError(
      `${failure(assignment, verb)}: expected the next value to be an array of entities but got ${asJson(value)}.`,
    )
  }
  return value.map((item, index) => keyOfReferenced(assignment, item, index))
}

/** Makes the relations that led to a record follow its new primary key. */
export function followKey(store: ModelStore, from: Key, to: Key): void {
  for (const { shape, table } of store.siblings.values()) {
    for (const relation of shape.relations.filter(({ target }) => target === store.shape.name)) {
      for (const { key, row } of table.lookUp(relation.index, from)) {
        const link = linkOf(row, relation.link)
        const next = Array.isArray(link) ? keysIn(link).map((other) => (other === from ? to : other)) : to
        table.set(key, withLink(row, relation.link, next))
      }
    }
  }
}

function keyOfReferenced(assignment: Assignment, value: unknown, index?: number): Key {
  const { store, relation } = assignment
  const target = store.targetOf(relation)
  if (getOwn(value, ENTITY_TYPE) !== relation.target) throw new InvariantError(describeMisfit(assignment, value, index))
  const key = target.keyOf(value as Fields)
  const referenced = (): string => `"${relation.target}" (${target.shape.keyField}: "${key}")`
  if (!target.table.has(key)) {
    throw new InvariantError(`${failure(assignment, 'resolve')}: referenced entity ${referenced()} does not exist.`)
  }
  const owner = relation.unique && store.table.lookUp(relation.index, key).find((other) => other.key !== assignment.key)
  if (owner) {
    const { name, keyField } = store.shape
    throw new TakenError(
      `${failure(assignment, 'resolve')}: the referenced ${referenced()} belongs to another "${name}" (${keyField}: "${owner.key}").`,
    )
  }
  return key
}

function describeMisfit(assignment: Assignment, value: unknown, index: number | undefined): string {
  const { target } = assignment.relation
  const keyField = getOwn(value, PRIMARY_KEY) as string | undefined
  const other =
    keyField && `"${getOwn(value, ENTITY_TYPE) as string}" (${keyField}: "${getOwn(value, keyField) as Key}").`
  if (assignment.action === 'create') {
    return `${failure(assignment, 'resolve')}: expected a referenced entity to be "${target}" but got ${other ?? asJson(value)}`
  }
  const expected = other ? `to reference a "${target}" but got ${other}` : `to be an entity but got ${asJson(value)}.`
  return `${failure(assignment, 'update')}: expected the next value ${index === undefined ? '' : `at index ${index} `}${expected}`
}

/** @mswjs/data joins a nested path with commas when it resolves, and suites match its messages. */
function failure({ store: { shape }, key, relation }: Assignment, verb: string): string {
  const place = `${shape.name}.${relation.path.join(verb === 'resolve' ? ',' : '.')}`
  return `Failed to ${verb} a "${relation['~kind']}" relationship to "${relation.target}" at "${place}" (${shape.keyField}: "${key}")`
}
