import pluralize from 'pluralize'
import { type Fields, isPlain, setOwn } from '../../../data/values.ts'
import { parseJsonOr } from '../../../engine/http/body-parser.ts'
import { web } from '../../../engine/runtime/platform.ts'
import { preview } from '../../../match/preview.ts'
import { InvariantError, OperationError, TakenError } from '../errors.ts'
import { keyFromText, type Operations, type Query } from './operations.ts'
import type { ModelStore } from './store.ts'

export interface RestRoute {
  readonly method: 'get' | 'post' | 'put' | 'delete'
  readonly path: string
  readonly resolve: (call: RestCall) => Promise<Response>
}

interface RestCall {
  readonly request: Request
  readonly params: Readonly<Record<string, unknown>>
}

export function restRoutes(store: ModelStore, model: Operations, baseUrl: string = ''): RestRoute[] {
  const { name, keyField } = store.shape
  const listPath = `${baseUrl.replace(/\/+$/, '')}/${pluralize(name)}`
  const param = /^[a-z_]\w*$/i.test(keyField) ? keyField : 'id'
  const itemPath = `${listPath}/:${param}`
  const byKey = ({ params }: RestCall): Query => ({
    strict: true,
    where: { [keyField]: { equals: keyFromText(store, params[param] as string) } },
  })
  const route = (method: RestRoute['method'], path: string, run: (call: RestCall) => unknown): RestRoute => ({
    method,
    path,
    async resolve(call) {
      try {
        return respond(method === 'post' ? 201 : 200, await run(call))
      } catch (error) {
        if (!(error instanceof OperationError || error instanceof InvariantError)) throw error
        return respond(statusOf(error), { message: error.message })
      }
    },
  })
  return [
    route('get', listPath, ({ request }) => model.findMany(listQuery(store, new web.URL(request.url).searchParams))),
    route('get', itemPath, (call) => model.findFirst(byKey(call))),
    route('post', listPath, async ({ request }) => model.create(await readFields(name, request))),
    route('put', itemPath, async (call) =>
      model.update({ data: await readFields(name, call.request), ...byKey(call) }),
    ),
    route('delete', itemPath, (call) => model.delete(byKey(call))),
  ]
}

function listQuery(store: ModelStore, search: URLSearchParams): Query {
  const failure = `Failed to query the "${store.shape.name}" model`
  const where: Fields = {}
  for (const name of new Set(search.keys())) {
    if (name === 'cursor' || name === 'skip' || name === 'take') continue
    const type = store.shape.members.get(name)?.type
    if (type !== 'value') {
      throw new InvariantError(`${failure}: ${type ? 'cannot filter by the' : 'unknown'} property "${name}".`)
    }
    setOwn(where, name, { in: search.getAll(name).flatMap(readings) })
  }
  const count = (name: string): number | undefined => {
    const text = search.get(name)
    if (text && !/^\d+$/.test(text))
      throw new InvariantError(`${failure}: "${name}" must be a whole number, but is ${preview(text)}.`)
    return text ? Number(text) : undefined
  }
  const cursor = search.get('cursor')
  return { where, take: count('take'), skip: count('skip'), cursor: cursor ? keyFromText(store, cursor) : undefined }
}

/** The values that a URL spells as this text. */
function readings(text: string): unknown[] {
  return [text, ...[Number(text), true, false].filter((value) => String(value) === text)]
}

async function readFields(model: string, request: Request): Promise<Fields> {
  const text = await request.text()
  const body = parseJsonOr(text, () => text)
  if (isPlain(body)) return body
  throw new InvariantError(
    `Failed to read a "${model}" entity: the body must be a JSON object, but is ${preview(body)}.`,
  )
}

function statusOf(error: OperationError | InvariantError): number {
  const { type } = error as OperationError
  return type === 'EntityNotFound' ? 404 : type === 'DuplicatePrimaryKey' || error instanceof TakenError ? 409 : 400
}

function respond(status: number, body: unknown): Response {
  return new web.Response(JSON.stringify(body), { status, headers: { 'content-type': 'application/json' } })
}
