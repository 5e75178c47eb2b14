import { type Filter, passesAll } from '../../data/table.ts'
import { getAt, isPlain, MAX_DEPTH, type Path, toList } from '../../data/values.ts'
import { parseJsonOr } from '../../engine/body-parser.ts'
import { preview } from '../../match/preview.ts'
import { type Resource, spell, spellingIndex } from './database.ts'
import { Refusal } from './refusal.ts'

type Test = (value: unknown) => boolean
type RowFilter = Filter<unknown>

const RESERVED = new Set(
  'q callback _ _start _end _page _per_page _limit _sort _order _embed _expand _delay _where _dependent'.split(' '),
)

const lowerCase = (value: unknown): string => (spell(value) ?? '').toLowerCase()
/** JavaScript's own comparison decides: by number against a number, and by text against a string. */
const comparable = (value: unknown): string => (typeof value === 'object' ? spell(value) : value) as string

const OPERATORS = new Map<string, (operand: string) => Test>([
  ['eq', (operand) => (value) => spell(value) === operand],
  ['ne', (operand) => (value) => spell(value) !== operand],
  ['lt', (operand) => (value) => comparable(value) < operand],
  ['lte', (operand) => (value) => comparable(value) <= operand],
  ['gt', (operand) => (value) => comparable(value) > operand],
  ['gte', (operand) => (value) => comparable(value) >= operand],
  ['in', (operand) => (value) => splitList(operand).includes(spell(value) as string)],
  ['contains', (operand) => (value) => lowerCase(value).includes(operand.toLowerCase())],
  ['startsWith', (operand) => (value) => lowerCase(value).startsWith(operand.toLowerCase())],
  ['endsWith', (operand) => (value) => lowerCase(value).endsWith(operand.toLowerCase())],
  ['like', likeTest],
])

/** What a query string asks of the records of a list. */
export function filtersOf(resource: Resource, query: URLSearchParams): RowFilter[] {
  const operandsByName = new Map<string, string[]>()
  for (const [parameter, operand] of query) {
    const name = parameter.replace(/\[\]$/, '')
    const operands = operandsByName.get(name)
    if (operands) operands.push(operand)
    else if (!RESERVED.has(name)) operandsByName.set(name, [operand])
  }
  const filters = [...operandsByName].flatMap(([name, operands]) => parameterFilter(resource, name, operands) ?? [])
  const search = query.get('q')?.toLowerCase()
  if (search) filters.push({ test: (row) => containsText(row, search) })
  const where = query.get('_where')
  if (where !== null) {
    const condition = parseJsonOr(where, () => where)
    filters.push(...whereFilters(resource, condition, [], 0))
  }
  return filters
}

export function splitField(field: string): Path {
  return field.replace(/\[(\w+)\]/g, '.$1').split('.')
}

/** Nothing for a name that no record has: it may be meant for something else, such as a cache. */
function parameterFilter(resource: Resource, name: string, operands: string[]): RowFilter | undefined {
  for (const path of [[name], splitField(name)]) {
    const known = resource.table.select([{ test: (row) => getAt(row, path) !== undefined }], 1).length > 0
    if (known) return fieldFilter(resource, path, 'eq', operands)
  }
  const [, field, mark, operator = ''] = /^(.+)([:_])([A-Za-z]+)$/.exec(name) ?? []
  if (field === undefined || (mark === '_' && !OPERATORS.has(operator))) return undefined
  return fieldFilter(resource, splitField(field), operator, operands)
}

function fieldFilter(resource: Resource, path: Path, operator: string, operands: readonly string[]): RowFilter {
  const createTest = OPERATORS.get(operator)
  if (!createTest) {
    throw new Refusal(
      400,
      `${resource.name}.${path.join('.')} has no operator ${preview(operator)} (given ${preview(operands[0])}). ` +
        `Use one of ${[...OPERATORS.keys()].join(', ')}.`,
    )
  }
  const tests = operands.map(createTest)
  const terms = operator === 'eq' ? operands : operator === 'in' ? operands.flatMap(splitList) : undefined
  return {
    test(row): boolean {
      const value = getAt(row, path)
      if (value === undefined || value === null) return false
      return operator === 'ne' ? tests.every((test) => test(value)) : tests.some((test) => test(value))
    },
    within: terms && { index: spellingIndex(path), terms },
  }
}

/** JSON Server 1's `_where`, such as `{ "or": [{ "views": { "gt": 100 } }, { "author": { "name": { "eq": "a" } } }] }`. */
function whereFilters(resource: Resource, condition: unknown, path: Path, depth: number): RowFilter[] {
  if (depth > MAX_DEPTH) throw new Refusal(400, `_where is nested more than ${MAX_DEPTH} levels deep.`)
  if (!isPlain(condition)) {
    throw new Refusal(400, `_where has ${preview(condition)} where it needs JSON such as {"views":{"gt":100}}.`)
  }
  return Object.entries(condition).flatMap(([name, operand]): RowFilter | RowFilter[] => {
    if ((name === 'or' || name === 'and') && Array.isArray(operand)) {
      const branches = operand.map((branch) => whereFilters(resource, branch, path, depth + 1))
      if (name === 'and') return branches.flat()
      return { test: (row, key) => branches.some((branch) => passesAll(branch, row, key)) }
    }
    if (isPlain(operand)) return whereFilters(resource, operand, [...path, name], depth + 1)
    if (path.length === 0) return whereFilters(resource, { eq: operand }, [name], depth + 1)
    if (operand === null && (name === 'eq' || name === 'ne')) {
      return { test: (row) => (getAt(row, path) === null) === (name === 'eq') }
    }
    const operands = toList(operand).map((item) => spell(item) ?? 'null')
    return fieldFilter(resource, path, name === 'in' && Array.isArray(operand) ? 'eq' : name, operands)
  })
}

function splitList(operand: string): string[] {
  return operand.split(',').map((item) => item.trim())
}

function likeTest(operand: string): Test {
  try {
    const expression = new RegExp(operand, 'i')
    return (value) => expression.test(spell(value) as string)
  } catch (error) {
    throw new Refusal(400, `_like takes a regular expression, which ${preview(operand)} is not. ${String(error)}`)
  }
}

function containsText(value: unknown, text: string): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).some((item) => containsText(item, text))
  return Boolean(value) && lowerCase(value).includes(text)
}
