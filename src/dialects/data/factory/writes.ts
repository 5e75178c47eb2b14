import type { Key } from '../../../data/lookup.ts'
import { isKey, type Link, type LinkedRow, withLink } from '../../../data/records.ts'
import { copy, DepthError, type Fields, getAt, getOwn, setAt, setOwn } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { InvariantError, OperationError } from '../errors.ts'
import { followKey, linkFor } from './relations.ts'
import type { Field, Members, ObjectField } from './shape.ts'
import type { ModelStore } from './store.ts'

export function createRow(store: ModelStore, initialValues: unknown = {}): LinkedRow {
  const { name, keyField, members, relations } = store.shape
  const failure = `Failed to create a "${name}" entity`
  if (typeof initialValues !== 'object' || Array.isArray(initialValues)) {
    throw new InvariantError(`${failure}: expected an object of initial values, but got ${preview(initialValues)}.`)
  }
  const fields = initialFields(failure, members, initialValues)
  const key = fields[keyField]
  // A getter such as `Number` only states a type, so its 0 is no key. One that the caller gave is.
  if (!isKey(key) || key === '' || (key === 0 && memberOf(initialValues, keyField) !== 0)) {
    const shown = isKey(key) ? key : preview(key)
    throw new OperationError(`${failure}: expected the primary key "${keyField}" to have a value, but got: ${shown}`, {
      type: 'MissingPrimaryKey',
    })
  }
  if (store.table.has(key)) {
    throw new OperationError(
      `${failure}: an entity with the same primary key "${key}" ("${keyField}") already exists.`,
      {
        type: 'DuplicatePrimaryKey',
      },
    )
  }
  const links: Record<string, Link> = {}
  for (const relation of relations) {
    const given = relation.path.reduce(memberOf, initialValues)
    if (given !== undefined) setOwn(links, relation.link, linkFor({ store, key, relation, action: 'create' }, given))
    else if (relation.nullable) setOwn(links, relation.link, null)
    else if (relation['~kind'] === 'MANY_OF') setOwn(links, relation.link, [])
  }
  const row = { fields, links }
  store.table.set(key, row)
  return row
}

/** Initial values may be an instance with getters. What every object inherits is no value. */
function memberOf(given: unknown, name: string): unknown {
  if (typeof given !== 'object' || given === null || name in Object.prototype) return getOwn(given, name)
  return (given as Fields)[name]
}

/** An object that holds nothing but relations appears with the first of them. */
function initialFields(failure: string, members: Members, given: unknown): Fields {
  const fields: Fields = {}
  for (const [name, field] of members) {
    if (field.type === 'relation') continue
    const value = memberOf(given, name)
    if (field.type === 'object') {
      const isNull = field.nullable && (value === null || (value === undefined && field.defaultsToNull))
      checkObject(failure, field, value)
      const nested = isNull ? null : initialFields(failure, field.members, value)
      if (!nested || field.nullable || Object.keys(nested).length > 0) setOwn(fields, name, nested)
    } else if (value === null && !field.nullable) {
      throw new InvariantError(
        `${failure}: a non-nullable property "${field.path.join('.')}" cannot be instantiated with null. ` +
          'Use the "nullable" function when defining this property to support nullable value.',
      )
    } else if (value !== undefined) setOwn(fields, name, storable(failure, field, value))
    else if (field.getValue) setOwn(fields, name, storable(failure, field, field.getValue.call(undefined)))
  }
  return fields
}

/** Call it inside a transaction: an updater function may write too. */
export function updateRow(store: ModelStore, key: Key, before: LinkedRow, data: unknown, method: string): LinkedRow {
  const { name, keyField, members } = store.shape
  const failure = `Failed to execute "${method}" on the "${name}" model`
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new InvariantError(`${failure}: expected "data" to be an object of changes, but got ${preview(data)}.`)
  }
  const changes = evaluate(failure, members, data, store.entityOf(before))
  const current = store.table.get(key)
  if (!current) throw new InvariantError(`${failure}: an updater function removed the entity (${keyField}: "${key}").`)
  let row: LinkedRow = { fields: copy(current.fields), links: current.links }
  for (const [field, value] of changes) {
    if (value === undefined && field === members.get(keyField)) continue
    if (field.type === 'relation') {
      row = withLink(row, field.link, linkFor({ store, key, relation: field, action: 'update' }, value))
    } else if (value === null && !field.nullable) {
      throw new InvariantError(
        `Failed to update "${field.path.at(-1)}" on "${name}": cannot set a non-nullable property to null.`,
      )
    } else if (field.type === 'value') setAt(row.fields, field.path, storable(failure, field, value))
    else if (value === null) row = withoutObject(store, row, field)
    else if (field.nullable && !getAt(row.fields, field.path)) setAt(row.fields, field.path, {})
  }

  const nextKey = row.fields[keyField]
  if (!isKey(nextKey) || nextKey === '') {
    throw new OperationError(`${failure}: the primary key "${keyField}" cannot be ${preview(nextKey)}.`, {
      type: 'MissingPrimaryKey',
    })
  }
  if (nextKey !== key && store.table.has(nextKey)) {
    throw new OperationError(`${failure}: the entity with a primary key "${nextKey}" ("${keyField}") already exists.`, {
      type: 'DuplicatePrimaryKey',
    })
  }
  store.table.set(nextKey, row)
  if (nextKey !== key) {
    store.table.delete(key)
    followKey(store, key, nextKey)
  }
  return store.table.get(nextKey) as LinkedRow
}

/** Each field that `data` names, outer before inner, with its next value. */
function evaluate(failure: string, members: Members, data: object, entity: Fields): [Field, unknown][] {
  return Object.entries(data).flatMap(([name, given]: [string, unknown]): [Field, unknown][] => {
    const field = members.get(name)
    if (!field) return []
    const value =
      typeof given === 'function'
        ? (given as (...known: unknown[]) => unknown)(getAt(entity, field.path), entity)
        : given
    if (value === undefined && field.type !== 'value') return []
    if (field.type !== 'object' || value === null) return [[field, value]]
    checkObject(failure, field, value)
    return [[field, value], ...evaluate(failure, field.members, value ?? {}, entity)]
  })
}

function withoutObject({ shape }: ModelStore, row: LinkedRow, { path }: ObjectField): LinkedRow {
  setAt(row.fields, path, null)
  return shape.relations
    .filter((relation) => path.every((name, step) => relation.path[step] === name))
    .reduce((rest, { link }) => withLink(rest, link, undefined), row)
}

function checkObject(failure: string, { path }: ObjectField, value: unknown): void {
  if (value === undefined || value === null || (typeof value === 'object' && !Array.isArray(value))) return
  throw new InvariantError(`${failure}: "${path.join('.')}" holds an object, and cannot be ${preview(value)}.`)
}

function storable(failure: string, { path }: Field, value: unknown): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new InvariantError(`${failure}: "${path.join('.')}" holds data, and cannot be ${preview(value)}.`)
  }
  try {
    return copy(value, path.length)
  } catch (cause) {
    if (!(cause instanceof DepthError)) throw cause
    throw new InvariantError(`${failure}: "${path.join('.')}" cannot be ${preview(value)}. ${cause.message}`, { cause })
  }
}
