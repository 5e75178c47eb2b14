import { type Filter, passesAll } from '../../data/table.ts'
import { getAt, isPlain, MAX_DEPTH, type Path, toList } from '../../data/values.ts'
import { parseJsonOr } from '../../engine/http/body-parser.ts'
import { preview } from '../../match/preview.ts'
import { type Resource, spell, spellingIndex } from './database.ts'
import { LikePatterns } from './like.ts'
import { Refusal } from './refusal.ts'

type Test = (value: unknown) => boolean
type RowFilter = Filter<unknown>

/** One request's search of one list. */
interface Search {
  readonly resource: Resource
  readonly patterns: LikePatterns
}

const RESERVED = new Set(
  'q callback _ _start _end _page _per_page _limit _sort _order _embed _expand _delay _where _dependent'.split(' '),
)

const lowerCase = (value: unknown): string => (spell(value) ?? '').toLowerCase()
/** JavaScript's own comparison decides: by number against a number, and by text against a string. */
const comparable = (value: unknown): string => (typeof value === 'object' ? spell(value) : value) as string

const OPERATORS = new Map<string, (operand: string, path: Path, search: Search) => Test>([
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
  const search = { resource, patterns: new LikePatterns() }
  const operandsByName = new Map<string, string[]>()
  for (const [name, operand] of query) {
    const operands = operandsByName.get(name)
    if (operands) operands.push(operand)
    else if (!RESERVED.has(name)) operandsByName.set(name, [operand])
  }
  const where = query.get('_where')
  // As in version 1, `_where` takes the place of the other conditions.
  const filters =
    where === null
      ? [...operandsByName].flatMap(([name, operands]) => parameterFilter(search, name, operands) ?? [])
      : whereFilters(
          search,
          parseJsonOr(where, () => where),
          [],
          0,
        )
  const text = query.get('q')?.toLowerCase()
  if (text) filters.push({ test: (row) => containsText(row, text) })
  return filters
}

/** The records whose field has this value, as a URL spells it. */
export function equalityFilter(resource: Resource, field: string, value: string): RowFilter {
  return fieldFilter({ resource, patterns: new LikePatterns() }, [field], 'eq', [value])
}

export function splitField(field: string): Path {
  return field.replace(/\[(\w+)\]/g, '.$1').split('.')
}

/** Nothing for a name that no record has: it may be meant for something else, such as a cache. */
function parameterFilter(search: Search, name: string, operands: string[]): RowFilter | undefined {
  for (const path of [[name], splitField(name)]) {
    const known = search.resource.table.select([{ test: (row) => getAt(row, path) !== undefined }], 1).length > 0
    if (known) return fieldFilter(search, path, 'eq', operands)
  }
  const [, field, mark, operator = ''] = /^(.+)([:_])([A-Za-z]+)$/.exec(name) ?? []
  if (field === undefined || (mark === '_' && !OPERATORS.has(operator))) return undefined
  return fieldFilter(search, splitField(field), operator, operands, mark === ':')
}

/** Version 1 compares a `null` for equality, where 0.17 lets it match nothing. */
function fieldFilter(
  search: Search,
  path: Path,
  operator: string,
  operands: readonly string[],
  comparesNull: boolean = false,
): RowFilter {
  const createTest = OPERATORS.get(operator)
  if (!createTest) {
    throw new Refusal(
      400,
      `${search.resource.name}.${path.join('.')} has no operator ${preview(operator)} (given ${preview(operands[0])}). ` +
        `Use one of ${[...OPERATORS.keys()].join(', ')}.`,
    )
  }
  const tests = operands.map((operand) => createTest(operand, path, search))
  const terms = operator === 'eq' ? operands : operator === 'in' ? operands.flatMap(splitList) : undefined
  const wantsNull = comparesNull && (operator === 'ne' ? operands : terms)?.includes('null') === true
  return {
    test(row): boolean {
      const value = getAt(row, path)
      if (value === null && comparesNull) return operator === 'ne' ? !wantsNull : wantsNull
      if (value === undefined || value === null) return false
      return operator === 'ne' ? tests.every((test) => test(value)) : tests.some((test) => test(value))
    },
    within: terms && { index: spellingIndex(path), terms: wantsNull ? [...terms, spell(null)] : terms },
  }
}

/** JSON Server 1's `_where`, such as `{ "or": [{ "views": { "gt": 100 } }, { "author": { "name": { "eq": "a" } } }] }`. */
function whereFilters(search: Search, condition: unknown, path: Path, depth: number): RowFilter[] {
  if (depth > MAX_DEPTH) throw new Refusal(400, `_where is nested more than ${MAX_DEPTH} levels deep.`)
  if (!isPlain(condition)) {
    throw new Refusal(400, `_where has ${preview(condition)} where it needs JSON such as {"views":{"gt":100}}.`)
  }
  return Object.entries(condition).flatMap(([name, operand]): RowFilter | RowFilter[] => {
    if ((name === 'or' || name === 'and') && Array.isArray(operand)) {
      const branches = operand.map((branch) => whereFilters(search, branch, path, depth + 1))
      if (name === 'and') return branches.flat()
      return { test: (row, key) => branches.some((branch) => passesAll(branch, row, key)) }
    }
    if (isPlain(operand)) return whereFilters(search, operand, [...path, name], depth + 1)
    if (path.length === 0) return whereFilters(search, { eq: operand }, [name], depth + 1)
    const operands = toList(operand).map((item) => spell(item) ?? 'null')
    return fieldFilter(search, path, name === 'in' && Array.isArray(operand) ? 'eq' : name, operands, true)
  })
}

function splitList(operand: string): string[] {
  return operand.split(',').map((item) => item.trim())
}

function likeTest(operand: string, path: Path, { resource, patterns }: Search): Test {
  const lengths = resource.table.select().map(({ row }) => spell(getAt(row, path))?.length ?? 0)
  const expression = patterns.compile(operand, lengths)
  return (value) => expression.test(spell(value) as string)
}

function containsText(value: unknown, text: string): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).some((item) => containsText(item, text))
  return Boolean(value) && lowerCase(value).includes(text)
}
