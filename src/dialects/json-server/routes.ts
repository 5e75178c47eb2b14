import type { Entry } from '../../data/table.ts'
import { type Fields, getOwn } from '../../data/values.ts'
import { type JsonDatabase, ONLY_ROW, type Resource, spell } from './database.ts'
import { equalityFilter } from './filters.ts'
import { type Answer, listRecords } from './listing.ts'

export interface Call {
  readonly url: string
  readonly query: URLSearchParams
  readonly params: { readonly id?: string; readonly parent?: string }
  readonly body: Fields
}

export interface Route {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  readonly path: string
  readonly run: (call: Call) => Answer
}

export function routesOf(database: JsonDatabase): Route[] {
  const own = [...database.resources.values()].flatMap((resource) => {
    const path = `/${resource.name.replace(/[^\w.~-]/gu, escapeCharacter)}`
    if (resource.kind === 'plural') return pluralRoutes(database, resource, path)
    return resource.kind === 'singular' ? singularRoutes(resource, path) : []
  })
  return [...own, { method: 'GET', path: '/db', run: () => ok(database.toJson()) }]
}

function pluralRoutes(database: JsonDatabase, resource: Resource, path: string): Route[] {
  const idField = database.naming.id
  const withRecord =
    (act: (entry: Entry<unknown>, call: Call) => unknown) =>
    (call: Call): Answer => {
      const entry = database.find(resource, call.params.id)
      return entry ? ok(act(entry, call)) : { status: 404, body: {} }
    }
  const rewrite = ({ key, row }: Entry<unknown>, fields: Fields): Fields => {
    const next = { ...fields, [idField]: getOwn(row, idField) }
    resource.table.set(key, next)
    return next
  }
  const create = ({ url }: Call, fields: Fields): Answer => {
    const row = database.insert(resource, fields)
    return created(row, `${withoutQuery(url)}/${encodeURIComponent(toWellFormed(spell(row[idField]) ?? ''))}`)
  }
  const show = withRecord(({ row }, { query }) =>
    database.joiner(resource, query.getAll('_embed'), query.getAll('_expand'))(row),
  )
  const remove = withRecord((entry) => {
    database.remove(resource, entry)
    return {}
  })
  const listChildren = ({ query, params, url }: Call): Answer => {
    const ofParent = equalityFilter(resource, database.foreignKeyTo(params.parent as string), params.id as string)
    return listRecords(database, resource, query, url, [ofParent])
  }
  const createChild = (call: Call): Answer =>
    create(call, { ...call.body, [database.foreignKeyTo(call.params.parent as string)]: call.params.id })

  return [
    { method: 'GET', path, run: ({ query, url }) => listRecords(database, resource, query, url) },
    { method: 'POST', path, run: (call) => create(call, call.body) },
    { method: 'GET', path: `${path}/:id`, run: show },
    { method: 'PUT', path: `${path}/:id`, run: withRecord((entry, { body }) => rewrite(entry, body)) },
    {
      method: 'PATCH',
      path: `${path}/:id`,
      run: withRecord((entry, { body }) => rewrite(entry, { ...(entry.row as Fields), ...body })),
    },
    { method: 'DELETE', path: `${path}/:id`, run: remove },
    { method: 'GET', path: `/:parent/:id${path}`, run: listChildren },
    { method: 'POST', path: `/:parent/:id${path}`, run: createChild },
  ]
}

function singularRoutes({ table }: Resource, path: string): Route[] {
  const write = (fields: Fields): Fields => {
    table.set(ONLY_ROW, fields)
    return fields
  }
  return [
    { method: 'GET', path, run: () => ok(table.get(ONLY_ROW)) },
    { method: 'POST', path, run: ({ body, url }) => created(write(body), withoutQuery(url)) },
    { method: 'PUT', path, run: ({ body }) => ok(write(body)) },
    { method: 'PATCH', path, run: ({ body }) => ok(write({ ...(table.get(ONLY_ROW) as Fields), ...body })) },
  ]
}

function ok(body: unknown): Answer {
  return { status: 200, body }
}

function created(body: unknown, location: string): Answer {
  return { status: 201, body, headers: [['Location', location]] }
}

function withoutQuery(url: string): string {
  return url.replace(/\/?(\?.*)?$/, '')
}

function escapeCharacter(character: string): string {
  return /[:*(){}+]/.test(character)
    ? `\\${character}`
    : /[?#%\\]/.test(character)
      ? encodeURIComponent(character)
      : character
}

/** `encodeURIComponent` throws on half a surrogate pair, which JSON can carry. */
function toWellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\uFFFD')
}
