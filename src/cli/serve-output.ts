import type { JournalRecord } from '../engine/journal/record.ts'
import { countOf, describeNearMisses, indent, printable } from '../engine/misses/report.ts'
import type { LoadedPath } from '../server/catalogue.ts'
import { CONTROL_PATH } from '../server/control-routes.ts'
import type { StartedServer } from '../server/serve.ts'

/** The URL, and what was loaded. */
export function describeStart({ server, catalogue, replica }: StartedServer, workers: number = 1): string {
  const { loaded, presets, preset } = catalogue
  const names = Object.keys(presets).map((name) => (name === preset ? `${name} (active)` : name))
  const rows = [
    ...loaded.map((path) => [path.path, describeLoaded(path)]),
    ...(loaded.length === 0 ? [['No files', 'add mappings at /__admin/mappings']] : []),
    ...(names.length > 0 ? [['Presets', names.join(', ')]] : []),
    ...(replica ? [['Store', `${replica.address.shown}, under the prefix ${replica.address.prefix}`]] : []),
    ...(workers > 1 ? [['Workers', String(workers)]] : []),
    ['Inspector', server.url + CONTROL_PATH],
  ]
  const width = Math.max(...rows.map(([label = '']) => label.length))
  const lines = rows.map(([label = '', text]) => printable(`  ${label.padEnd(width)}  ${text}`))
  return `mockloom is serving ${[server.url, server.secureUrl].filter(Boolean).join(' and ')}\n\n${lines.join('\n')}\n`
}

/** One line for a finished request, and the near misses of an unhandled one. */
export function describeRequest(record: JournalRecord): string {
  const { method, url, outcome, response, fault, duration = 0, rule } = record
  const answer = outcome === 'unhandled' || !rule ? outcome : (rule.name ?? rule.label)
  const line = printable(
    `${response?.status ?? fault ?? '---'}  ${method} ${url.replace(/^\w+:\/\/[^/]*/, '')}  ${Math.round(duration)} ms  ${answer}`,
  )
  const nearest = describeNearMisses(record.nearMisses())
  return nearest ? `${line}\n\n${indent(nearest)}\n` : line
}

function describeLoaded({ kind, handlers, resources = [] }: LoadedPath): string {
  switch (kind) {
    case 'module':
      return countOf(handlers, 'handler')
    case 'wiremock':
      return `${countOf(handlers, 'WireMock mapping')}, with the admin API at /__admin`
    case 'har':
      return `${countOf(handlers, 'handler')} from a recording`
    case 'json-db':
      return resources.map((name) => `/${name}`).join(' ') || 'an empty database'
  }
}
