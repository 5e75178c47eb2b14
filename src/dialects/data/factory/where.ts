import { keysIn, type LinkedRow, linkOf, termOf } from '../../../data/records.ts'
import { type Filter, passesAll } from '../../../data/table.ts'
import { getAt, getOwn, isDate, isPlain, type Path } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { asJson, OperationError } from '../errors.ts'
import type { Members, RelationField } from './shape.ts'
import type { ModelStore } from './store.ts'

type Test = (value: unknown) => boolean
type RowFilter = Filter<LinkedRow>

interface Operator {
  readonly takes: 'value' | 'list' | 'pair'
  readonly test: (value: never, operand: never) => boolean
}

const equals = (value: unknown, operand: unknown): boolean =>
  value === operand || (isDate(value) && isDate(operand) && value.getTime() === operand.getTime())
const isIn = (value: unknown, list: unknown[]): boolean => list.some((operand) => equals(value, operand))
const contains = (value: unknown, part: string): boolean => typeof value === 'string' && value.includes(part)
const isBetween = (value: number, [low, high]: [number, number]): boolean => value >= low && value <= high

const OPERATORS = /* @__PURE__ */ new Map<string, Operator>([
  ['equals', { takes: 'value', test: equals }],
  ['notEquals', { takes: 'value', test: (value, operand) => !equals(value, operand) }],
  ['contains', { takes: 'value', test: contains }],
  ['notContains', { takes: 'value', test: (value, part) => !contains(value, part) }],
  ['between', { takes: 'pair', test: isBetween }],
  ['notBetween', { takes: 'pair', test: (value, range) => !isBetween(value, range) }],
  ['gt', { takes: 'value', test: (value, operand) => value > operand }],
  ['gte', { takes: 'value', test: (value, operand) => value >= operand }],
  ['lt', { takes: 'value', test: (value, operand) => value < operand }],
  ['lte', { takes: 'value', test: (value, operand) => value <= operand }],
  ['in', { takes: 'list', test: isIn }],
  ['notIn', { takes: 'list', test: (value, list) => !isIn(value, list) }],
])

/** The filters that a query's `where` stands for. A `null` field passes no operator. */
export function compileWhere(
  store: ModelStore,
  where: unknown,
  members: Members = store.shape.members,
  path: Path = [],
): RowFilter[] {
  if (where === undefined || where === null) return []
  if (!isPlain(where)) throw notAQuery(store, path, where)
  const filters: RowFilter[] = []
  for (const name of Object.keys(where)) {
    const query = where[name]
    const field = members.get(name)
    if (query === undefined || query === null) continue
    if (field?.type === 'relation') filters.push(relationFilter(store, field, query))
    else if (field?.type === 'object') filters.push(...compileWhere(store, query, field.members, field.path))
    else filters.push(valueFilter(store, field?.path ?? [...path, name], query))
  }
  return filters
}

/** One related record must pass the whole query. */
function relationFilter(store: ModelStore, relation: RelationField, query: unknown): RowFilter {
  const target = store.targetOf(relation)
  const filters = compileWhere(target, query)
  // A list is asked for nothing, as when every optional condition was left out.
  if (filters.length === 0 && relation['~kind'] === 'MANY_OF') return { test: () => true }
  return {
    test: (row) =>
      keysIn(linkOf(row, relation.link)).some((key) => {
        const related = target.table.get(key)
        return related !== undefined && passesAll(filters, related, key)
      }),
    within: filters.some(({ within }) => within)
      ? { index: relation.index, terms: target.table.select(filters).map(({ key }) => key) }
      : undefined,
  }
}

function valueFilter(store: ModelStore, path: Path, query: unknown): RowFilter {
  const test = valueTest(store, path, query)
  const list = getOwn(query, 'in')
  const operand = getOwn(query, 'equals')
  const operands = operand !== undefined && !isPlain(operand) ? [operand] : Array.isArray(list) ? list : undefined
  return {
    test: (row) => test(getAt(row.fields, path)),
    within: operands && { index: store.indexOn(path), terms: operands.map(termOf) },
  }
}

/** Of an array, one item must pass the whole query. */
function valueTest(store: ModelStore, path: Path, query: unknown): Test {
  if (!isPlain(query)) throw notAQuery(store, path, query)
  const tests = Object.entries(query).map(([name, operand]): Test => {
    if (!isPlain(operand)) return operatorTest(store, path, name, operand)
    const inner = valueTest(store, [...path, name], operand)
    return (value) => inner(getOwn(value, name))
  })
  const test: Test = (value) =>
    Array.isArray(value) ? value.some(test) : value !== null && value !== undefined && tests.every((one) => one(value))
  return test
}

function operatorTest(store: ModelStore, path: Path, name: string, operand: unknown): Test {
  const operator = OPERATORS.get(name)
  if (!operator) {
    const known = [...OPERATORS.keys()].join(', ')
    const chunk = path.reduceRight<object>((inner, step) => ({ [step]: inner }), { [name]: operand })
    throw new OperationError(
      `Failed to compile the query "${asJson({ where: chunk })}": no comparator found for the chunk "${name}". ` +
        `Please check the validity of the query. "${[store.shape.name, ...path].join('.')}" takes ${known}.`,
      { type: 'InvalidQuery' },
    )
  }
  if (operator.takes !== 'value' && !(Array.isArray(operand) && (operator.takes === 'list' || operand.length === 2))) {
    const wanted = operator.takes === 'list' ? 'an array' : 'an array of two bounds'
    throw invalid(store, path, `"${name}" takes ${wanted}, but got ${preview(operand)}.`)
  }
  return (value) => !isPlain(value) && operator.test(value as never, operand as never)
}

function notAQuery(store: ModelStore, path: Path, query: unknown): OperationError {
  return invalid(store, path, `${preview(query)} is not a query. Write \`where: { field: { equals: value } }\`.`)
}

function invalid({ shape }: ModelStore, path: Path, reason: string): OperationError {
  const place = path.length > 0 ? ` by "${path.join('.')}"` : ''
  return new OperationError(`Failed to query the "${shape.name}" model${place}: ${reason}`, { type: 'InvalidQuery' })
}
