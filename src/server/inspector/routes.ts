import { join } from 'node:path'
import type { Content } from '../../engine/http/bytes.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import { writeHar } from '../../engine/journal/har.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import type { Scope } from '../../engine/scope.ts'
import { distFolder } from '../../files/dist-folder.ts'
import { readFile } from '../../files/read-json.ts'
import type { Catalogue } from '../catalogue.ts'
import type { ControlRoutes } from '../control-routes.ts'
import { respondWithText } from '../text-response.ts'
import { PAGE } from './page.ts'
import { STYLES } from './styles.ts'
import { detailOf, handlerListOf, overviewOf, requestListOf } from './views.ts'

const GUARDING_HEADERS: HeaderList = [
  [
    'content-security-policy',
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  ],
  ['x-content-type-options', 'nosniff'],
  ['cache-control', 'no-store'],
]

/** Where the inspector learns what the server has seen. Replicas have to ask each other first. */
export interface Observing {
  /** A scope with the journal to show. Unless it must be `whole`, a part will do when the rest is out of reach. */
  journalScope(whole?: boolean): MaybePromise<Scope>
  refreshLedger(): MaybePromise<void>
  problems(): string[]
}

export function localObserving(scope: Scope): Observing {
  return { journalScope: () => scope, refreshLedger(): void {}, problems: () => [] }
}

/** The page, and what it reads. Only `har` is meant for other programs. */
export function inspectorRoutes(scope: Scope, catalogue: Catalogue, observing: Observing): ControlRoutes {
  return {
    'GET ': () => send('text/html', PAGE),
    'GET inspector.css': () => send('text/css', STYLES),
    'GET inspector.js': () => send('text/javascript', readFile(join(distFolder(), 'inspector.js')).toString()),
    'GET view/overview': async () => {
      await observing.refreshLedger()
      return sendJson(overviewOf(scope, catalogue, observing.problems()))
    },
    'GET view/requests': async ({ query }) => {
      const { journal } = await observing.journalScope()
      return sendJson(requestListOf(journal.records(), journal.dropped, query.get('filter') ?? ''))
    },
    'GET view/handlers': async ({ query }) => {
      await observing.refreshLedger()
      return sendJson(handlerListOf(scope, query.get('filter') ?? ''))
    },
    'GET view/request': async ({ query }) => {
      const { journal } = await observing.journalScope()
      const record = journal.records().find(({ id }) => id === query.get('id'))
      return record ? sendJson(detailOf(record)) : respondWithText(404, 'The journal no longer holds this request.')
    },
    'GET har': async () =>
      send('application/json', JSON.stringify(writeHar(await observing.journalScope(true)), null, 2), [
        ['content-disposition', 'attachment; filename="mockloom.har"'],
      ]),
  }
}

function sendJson(value: unknown): Outcome {
  return send('application/json', JSON.stringify(value))
}

function send(type: string, body: Content, headers: HeaderList = []): Outcome {
  return respondWith({
    status: 200,
    headers: [['content-type', `${type}; charset=utf-8`], ...GUARDING_HEADERS, ...headers],
    body,
  })
}
