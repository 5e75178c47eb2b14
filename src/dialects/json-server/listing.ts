import { sortBy, type SortCriterion } from '../../data/sort.ts'
import { type Filter, Table } from '../../data/table.ts'
import { getAt } from '../../data/values.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import type { JsonDatabase, Resource } from './database.ts'
import { filtersOf, splitField } from './filters.ts'

export interface Answer {
  readonly status: number
  readonly body: unknown
  readonly headers?: HeaderList
}

const DEFAULT_PAGE_SIZE = 10

/** `GET /posts`: filtered, sorted, cut and joined. */
export function listRecords(
  database: JsonDatabase,
  resource: Resource,
  query: URLSearchParams,
  url: string,
  filters: readonly Filter<unknown>[] = [],
): Answer {
  const join = database.joiner(resource, query.getAll('_embed'), query.getAll('_expand'))
  const searched = asksAboutEmbedded(query) ? withRowsJoined(resource, join) : resource
  const matches = searched.table.select([...filters, ...filtersOf(searched, query)]).map(({ row }) => row)
  const rows = sortBy(matches, sortCriteria(query), 'last')
  const given = (name: string): boolean => Boolean(query.get(name))
  const integer = (name: string): number => Number.parseInt(query.get(name) ?? '', 10)
  const total = ['X-Total-Count', String(rows.length)] as const

  if (given('_page') || given('_per_page')) {
    const size =
      (given('_per_page') ? Math.max(integer('_per_page'), 1) : Math.max(integer('_limit'), 0)) || DEFAULT_PAGE_SIZE
    const last = Math.max(Math.ceil(rows.length / size), 1)
    const asked = Math.max(integer('_page') || 1, 1)
    const page = given('_per_page') ? Math.min(asked, last) : asked
    const data = rows.slice((page - 1) * size, page * size).map(join)
    const steps = { first: 1, prev: page > 1 ? page - 1 : null, next: page < last ? page + 1 : null, last }
    return {
      status: 200,
      body: given('_per_page') ? { ...steps, pages: last, items: rows.length, data } : data,
      headers: [total, ['Link', data.length > 0 && last > 1 ? linksTo(steps, url) : '']],
    }
  }
  if (!given('_end') && !given('_limit')) return { status: 200, body: rows.map(join) }
  const start = integer('_start') || 0
  const end = given('_end') ? integer('_end') : start + integer('_limit')
  return { status: 200, body: rows.slice(start, end).map(join), headers: [total] }
}

/** Version 1 embeds first, so that `_embed=post&post.title=a` filters by the parent. */
function asksAboutEmbedded(query: URLSearchParams): boolean {
  const mentions = [...query.keys(), ...query.getAll('_sort'), ...query.getAll('_where')].join()
  return query.getAll('_embed').some((name) => mentions.includes(`${name}.`) || mentions.includes(`"${name}"`))
}

function withRowsJoined(resource: Resource, join: (row: unknown) => unknown): Resource {
  const table = new Table<unknown>()
  table.load(resource.table.contents().map(([key, row]) => [key, join(row)]))
  return { ...resource, table }
}

function sortCriteria(query: URLSearchParams): SortCriterion<unknown>[] {
  const list = (name: string): string[] => query.getAll(name).flatMap((value) => value.split(','))
  const orders = list('_order')
  // 0.17 puts capitals first, and version 1 goes by the alphabet.
  const isVersion1 =
    list('_sort').some((field) => field.startsWith('-')) ||
    [...query.keys()].some((name) => /^_(per_page|where)$|:/.test(name))
  return list('_sort').map((field, place) => {
    const path = splitField(field.replace(/^-/, ''))
    return {
      read: (row) => getAt(row, path),
      alphabetical: isVersion1,
      descending: field.startsWith('-') || orders[place]?.toLowerCase() === 'desc',
    }
  })
}

function linksTo(steps: Record<string, number | null>, url: string): string {
  return Object.entries(steps)
    .filter(([, page]) => page !== null)
    .map(([relation, page]) => {
      const target = /[?&]_page=/.test(url)
        ? url.replace(/([?&]_page=)[^&]*/, `$1${page}`)
        : `${url}${url.includes('?') ? '&' : '?'}_page=${page}`
      return `<${target}>; rel="${relation}"`
    })
    .join(', ')
}
