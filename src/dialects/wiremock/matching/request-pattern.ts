import { toBase64, toBytes } from '../../../engine/http/bytes.ts'
import { fieldDifference } from '../../../engine/rules/conditions.ts'
import { headerValues } from '../../../engine/http/headers.ts'
import { isCredentialHeader, MASK, maskHeader } from '../../../engine/misses/credentials.ts'
import type { MultipartPart } from '../../../engine/http/multipart.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import type { Condition, Difference, Rule } from '../../../engine/rules/rule.ts'
import { decodeComponent } from '../../../engine/url/encoding.ts'
import { preview } from '../../../match/preview.ts'
import { MappingError } from '../errors.ts'
import { addressOf, bodyOf, clientIpOf, cookiesOf, formOf, partsOf, queryOf, Subject } from '../request-parts.ts'
import type { MultipartPattern, RequestPattern, ValuePattern } from '../types.ts'
import { compileUrl, templateReader } from './url.ts'
import { compileValuePattern, compileValuePatterns, describePattern, type Site, within } from './value-pattern.ts'

export type RequestDemands = Pick<Rule, 'method' | 'url' | 'conditions'>

type Values = readonly string[] | undefined

/** A part of the request that may have several values. */
interface Field {
  readonly part: string
  readonly read: (request: IncomingRequest) => Values
  readonly needsBody?: boolean
  readonly mask?: (text: string) => string
}

const NAMED_FIELDS = {
  queryParameters: (name: string): Field => ({
    part: `query ${name}`,
    read: (request) => request.derive(queryOf).get(name),
  }),
  headers(name: string): Field {
    const lower = name.toLowerCase()
    const mask = isCredentialHeader(name) ? (text: string): string => maskHeader(name, text) : undefined
    return { part: `header ${lower}`, read: (request) => headerValues(request.headers, lower), mask }
  },
  cookies: (name: string): Field => ({
    part: `cookie ${name}`,
    read: (request) => request.derive(cookiesOf).get(name),
    mask: () => MASK,
  }),
  formParameters: (name: string): Field => ({
    part: `form ${name}`,
    read: (request) => request.derive(formOf).get(name),
    needsBody: true,
  }),
}

const NAMED_KEYS = /* @__PURE__ */ Object.keys(NAMED_FIELDS) as (keyof typeof NAMED_FIELDS)[]

/** `origin` confines the pattern to one origin. */
export function compileRequestPattern(pattern: RequestPattern, pointer: string, origin?: string): RequestDemands {
  const site: Site = { pointer, loading: [] }
  const conditions = addressConditions(pattern, site).concat(pathConditions(pattern, site))
  NAMED_KEYS.forEach((key) => {
    const fields = pattern[key]
    if (!fields) return
    for (const [name, expected] of Object.entries(fields)) {
      if (expected) conditions.push(fieldCondition(NAMED_FIELDS[key](name), expected, within(site, key, name)))
    }
  })
  if (pattern.basicAuthCredentials) conditions.push(basicAuthCondition(pattern.basicAuthCredentials, site))
  pattern.bodyPatterns?.forEach((expected, index) =>
    conditions.push(bodyCondition(expected, within(site, 'bodyPatterns', index))),
  )
  pattern.multipartPatterns?.forEach((expected, index) =>
    conditions.push(multipartCondition(expected, within(site, 'multipartPatterns', index))),
  )
  if (site.loading.length > 0) conditions.unshift(libraryCondition(site.loading))

  const method = pattern.method?.toUpperCase()
  return {
    method: method === 'ANY' ? undefined : method === 'GET_OR_HEAD' ? /^(GET|HEAD)$/ : method,
    url: compileUrl(pattern, pointer, origin),
    conditions: conditions.length > 0 ? conditions : undefined,
  }
}

function libraryCondition(loading: Promise<unknown>[]): Condition {
  let ready: true | Promise<true> = Promise.all(loading).then(() => (ready = true as const))
  return { test: () => ready, explain: () => [] }
}

function addressConditions({ scheme, host, port, clientIp }: RequestPattern, site: Site): Condition[] {
  if ((scheme ?? host ?? port ?? clientIp) === undefined) return []
  const exactly = (value: string | number | undefined): ValuePattern | undefined =>
    value === undefined ? undefined : { equalTo: String(value), caseInsensitive: true }
  return Object.entries({ scheme: exactly(scheme), host, port: exactly(port), clientIp }).flatMap(
    ([part, expected]) => {
      const read = (request: IncomingRequest): Values => [
        part === 'clientIp'
          ? clientIpOf(request)
          : String(request.derive(addressOf)[part as 'scheme' | 'host' | 'port']),
      ]
      return expected ? [fieldCondition({ part, read }, expected, within(site, part))] : []
    },
  )
}

function pathConditions({ urlPathTemplate, pathParameters }: RequestPattern, site: Site): Condition[] {
  if (!pathParameters || Object.keys(pathParameters).length === 0) return []
  if (urlPathTemplate === undefined)
    throw new MappingError(`${site.pointer}/pathParameters`, 'they need a "urlPathTemplate", such as "/users/{id}".')
  const readVariables = templateReader(urlPathTemplate)
  return Object.entries(pathParameters).flatMap(([name, expected]) => {
    const read = (request: IncomingRequest): Values => {
      const value = readVariables(request.path)?.[name]
      return value === undefined ? undefined : [...new Set([value, decodeComponent(value)])]
    }
    return expected
      ? [fieldCondition({ part: `path {${name}}`, read }, expected, within(site, 'pathParameters', name))]
      : []
  })
}

function basicAuthCondition({ username, password }: { username: string; password: string }, site: Site): Condition {
  const field = NAMED_FIELDS.headers('Authorization')
  const read = (request: IncomingRequest): Values =>
    field.read(request)?.map((text) => text.replace(/^basic/i, 'Basic'))
  return fieldCondition({ ...field, read }, { equalTo: `Basic ${toBase64(toBytes(`${username}:${password}`))}` }, site)
}

/** A plain pattern holds when any of the values fits it. */
function compileValuesPattern(pattern: ValuePattern, site: Site): (values: Values) => boolean {
  const subjectsOf = (values: Values): (Subject | undefined)[] =>
    values?.length ? values.map((value) => new Subject(value)) : [undefined]
  const key = pattern.hasExactly ? 'hasExactly' : pattern.includes ? 'includes' : undefined
  const tests = key ? compileValuePatterns(pattern[key], within(site, key)) : [compileValuePattern(pattern, site)]
  return (values) => {
    if (key === 'hasExactly' && (values?.length ?? 0) !== tests.length) return false
    const subjects = subjectsOf(values)
    return tests.every((test) => subjects.some((subject) => test(subject)))
  }
}

function fieldCondition({ part, read, needsBody, mask }: Field, expected: ValuePattern, site: Site): Condition {
  const test = compileValuesPattern(expected, site)
  const show = (value: unknown): string => preview(mask && typeof value === 'string' ? mask(value) : value)
  return {
    needsBody,
    test: (request) => test(read(request)),
    explain(request): Difference[] {
      const values = read(request)
      if (test(values)) return []
      const wanted = describePattern(expected, show)
      const received = values?.map(show).join(', ') || '(none)'
      return [{ part, expected: wanted, received: received === wanted ? `${received} (another value)` : received }]
    },
  }
}

function bodyCondition(expected: ValuePattern, site: Site): Condition {
  const test = compileValuePattern(expected, site)
  return {
    needsBody: true,
    test: (request) => test(request.derive(bodyOf)),
    explain(request): Difference[] {
      const body = request.derive(bodyOf)
      if (test(body)) return []
      const mismatch = body && test.locate?.(body)
      if (mismatch) return [fieldDifference('body', mismatch)]
      return [{ part: 'body', expected: describePattern(expected), received: body ? preview(body.text) : '(none)' }]
    },
  }
}

function multipartCondition(expected: MultipartPattern, site: Site): Condition {
  const headers = Object.entries(expected.headers ?? {}).map(([name, pattern = {}]) => ({
    name: name.toLowerCase(),
    test: compileValuesPattern(pattern, within(site, 'headers', name)),
  }))
  const bodyTests = compileValuePatterns(expected.bodyPatterns ?? [], within(site, 'bodyPatterns'))
  const fits = (part: MultipartPart): boolean => {
    const body = new Subject(part.bytes, part.type)
    return (
      (expected.fileName == null || expected.fileName === part.filename) &&
      headers.every(({ name, test }) => test(headerValues(part.headers, name))) &&
      bodyTests.every((test) => test(body))
    )
  }
  const test = (request: IncomingRequest): boolean => {
    const parts = request.derive(partsOf) ?? []
    return expected.matchingType === 'ALL' ? parts.length > 0 && parts.every(fits) : parts.some(fits)
  }
  return {
    needsBody: true,
    test,
    explain(request): Difference[] {
      const names = request.derive(partsOf)?.map(({ name }) => name)
      const received = names ? `parts ${preview(names)}` : '(not multipart)'
      return test(request) ? [] : [{ part: 'multipart', expected: preview(expected), received }]
    },
  }
}
