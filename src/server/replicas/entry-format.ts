import { parseJson, writeJson } from '../../dialects/wiremock/json/value.ts'
import { mappingOf } from '../../dialects/wiremock/stub.ts'
import { KeptBody } from '../../engine/journal/kept-body.ts'
import { JournalRecord } from '../../engine/journal/record.ts'
import type { NearMiss } from '../../engine/misses/near-miss.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { attachRules, type Rule } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import { preview } from '../../match/preview.ts'

/** A mapping is repeated in each of its entries, so past this length it counts towards the journal's bytes. */
const FREE_RULE_BYTES = 4096

const PLAIN_FIELDS = [
  'id',
  'startedAt',
  'duration',
  'outcome',
  'fault',
  'response',
  'responseDecoded',
  'params',
] as const

interface WrittenBody {
  readonly text?: string
  readonly base64?: string
  readonly truncated: boolean
}

interface WrittenRule {
  readonly label: string
  readonly name?: string
  readonly site?: string
}

interface WrittenEntry extends Pick<
  JournalRecord,
  (typeof PLAIN_FIELDS)[number] | 'protocol' | 'method' | 'url' | 'headers'
> {
  readonly finished: boolean
  readonly body?: WrittenBody
  readonly responseBody?: WrittenBody
  readonly error?: string
  readonly nearMisses: readonly (Omit<NearMiss, 'rule'> & { readonly rule: WrittenRule })[]
}

const ruleTexts = new WeakMap<Rule, string>()

/** Up to three lines of JSON: the exchange, the rule that answered, and its mapping. */
export function writeEntry(record: JournalRecord): { text: string; size: number } {
  const { error, rule } = record
  const entry: WrittenEntry = {
    id: record.id,
    protocol: record.protocol,
    method: record.method,
    url: record.url,
    headers: record.headers,
    params: record.params,
    startedAt: record.startedAt,
    duration: record.duration,
    finished: record.finished,
    outcome: record.outcome,
    fault: record.fault,
    response: record.response,
    responseDecoded: record.responseDecoded,
    body: writeBody(record.body),
    responseBody: writeBody(record.responseBody),
    error: error && (error.thrown instanceof Error ? error.thrown.stack : preview(error.thrown)),
    nearMisses: record.nearMisses().map((miss) => ({ ...miss, rule: writeRule(miss.rule) })),
  }
  const ruleText = rule ? textOf(rule) : ''
  return {
    text: `${JSON.stringify(entry)}\n${ruleText}`,
    size: record.size + Math.max(0, ruleText.length - FREE_RULE_BYTES),
  }
}

/** A record like those of this process, so that every view of the journal can show it. */
export function readEntry(text: string, scope: Scope): { record: JournalRecord; finished: boolean } {
  const [entryText = '', ruleText, mappingText] = text.split('\n')
  const entry = JSON.parse(entryText) as WrittenEntry
  const { protocol, method, url, headers } = entry
  const record = new JournalRecord(new IncomingRequest({ protocol, method, url, headers, anyOrigin: true }), scope)
  record.place = 'gone'
  record.noteMiss(() => entry.nearMisses.map((miss) => ({ ...miss, rule: readRule(miss.rule) })))
  Object.assign(record, Object.fromEntries(PLAIN_FIELDS.map((name) => [name, entry[name]])))
  record.body = readBody(entry.body)
  record.responseBody = readBody(entry.responseBody)
  record.error = entry.error === undefined ? undefined : { thrown: entry.error }
  if (ruleText)
    record.rule = readRule(JSON.parse(ruleText) as WrittenRule, mappingText ? parseJson(mappingText) : undefined)
  return { record, finished: entry.finished }
}

function textOf(rule: Rule): string {
  let text = ruleTexts.get(rule)
  if (text !== undefined) return text
  const mapping = mappingOf(rule)
  text = `${JSON.stringify(writeRule(rule))}\n${mapping ? writeJson(mapping) : ''}`
  ruleTexts.set(rule, text)
  return text
}

function writeRule({ label, name, declaredAt }: Rule): WrittenRule {
  return { label, name, site: declaredAt?.() }
}

/** It only describes a rule, which may be gone by now or belong to another replica. */
function readRule({ label, name, site }: WrittenRule, mapping?: unknown): Rule {
  return { label, name, declaredAt: () => site, handler: attachRules({ mapping }, []), respond: () => undefined }
}

function writeBody(kept: KeptBody | undefined): WrittenBody | undefined {
  if (!kept) return undefined
  const { content, truncated } = kept
  if (typeof content === 'string') return { text: content, truncated }
  return { base64: Buffer.from(content.buffer, content.byteOffset, content.length).toString('base64'), truncated }
}

function readBody(body: WrittenBody | undefined): KeptBody | undefined {
  if (!body) return undefined
  const { text, base64 = '', truncated } = body
  return Object.assign(KeptBody.of(text ?? Buffer.from(base64, 'base64'), Infinity), { truncated })
}
