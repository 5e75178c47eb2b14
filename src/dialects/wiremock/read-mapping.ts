import { TOKEN } from '../../engine/http/headers.ts'
import { isRecord } from '../../match/kind.ts'
import { nearestName } from '../../match/nearest-name.ts'
import { preview } from '../../match/preview.ts'
import { MappingError } from './errors.ts'
import { isNumber } from './json/value.ts'
import type { DelayDistribution, HeaderDefinitions, Mapping, RequestPattern, StubMapping } from './types.ts'
import { isUuid, randomUuid } from './uuid.ts'

/** Checks a value, and gives it in the form that the rest of the code expects. */
export type Reader = (value: unknown, pointer: string) => unknown

function refuse(value: unknown, pointer: string, wanted: string): never {
  throw new MappingError(pointer, `it is ${preview(value)}, and must be ${wanted}.`)
}

export const anything: Reader = (value) => value

// Like WireMock, these take a number where text is due, and the other way round.
export const text: Reader = (value, pointer) =>
  typeof value === 'string' || typeof value === 'boolean' || isNumber(value)
    ? String(value)
    : refuse(value, pointer, 'a string')

export const flag: Reader = (value, pointer) =>
  typeof value === 'boolean'
    ? value
    : value === 'true' || value === 'false'
      ? value === 'true'
      : refuse(value, pointer, 'true or false')

export const number =
  (least: number = 0, most: number = 2 ** 31 - 1): Reader =>
  (value, pointer) => {
    const read = isNumber(value) || (typeof value === 'string' && value !== '') ? Number(value) : NaN
    return read >= least && read <= most ? read : refuse(value, pointer, `a number from ${least} to ${most}`)
  }

export const oneOf =
  (...names: string[]): Reader =>
  (value, pointer) =>
    names.includes(value as string) ? value : refuse(value, pointer, `one of ${names.join(', ')}`)

export const listOf =
  (read: Reader): Reader =>
  (value, pointer) =>
    Array.isArray(value)
      ? value.map((item, index) => read(item, `${pointer}/${index}`))
      : refuse(value, pointer, 'a list')

export const mapOf =
  (read: Reader): Reader =>
  (value, pointer) => {
    if (!isRecord(value)) return refuse(value, pointer, 'an object')
    const keys = Object.keys(value).filter((key) => value[key] != null)
    return Object.fromEntries(keys.map((key) => [key, read(value[key], `${pointer}/${key}`)]))
  }

/** An object with these keys and no others, so that a misspelt key cannot quietly widen a match. */
export const shape =
  (readers: Record<string, Reader>, ...required: string[]): Reader =>
  (value, pointer) => {
    if (!isRecord(value)) return refuse(value, pointer, 'an object')
    const read: Record<string, unknown> = {}
    for (const key of Object.keys(value)) {
      if (!Object.hasOwn(readers, key)) {
        const nearest = nearestName(key, Object.keys(readers))
        const advice = nearest === undefined ? 'Take it out.' : `Did you mean "${nearest}"?`
        throw new MappingError(
          `${pointer}/${key}`,
          `${JSON.stringify(key)} is not a key that WireMock knows here. ${advice}`,
        )
      }
      if (value[key] != null) read[key] = readers[key]?.(value[key], `${pointer}/${key}`)
    }
    const missing = required.find((key) => read[key] === undefined)
    if (missing) throw new MappingError(pointer, `it needs "${missing}".`)
    return read
  }

const data: Reader = (value, pointer) => (isRecord(value) ? value : refuse(value, pointer, 'an object'))
const uuid: Reader = (value, pointer) =>
  typeof value === 'string' && isUuid(value) ? value.toLowerCase() : refuse(value, pointer, 'a UUID')
const patterns = mapOf(data)
const headerValues = mapOf((value, pointer) => {
  if (!Array.isArray(value)) return text(value, pointer)
  const values = listOf(text)(value, pointer) as string[]
  return values.length === 1 ? values[0] : values
})

export const headers: Reader = (value, pointer) => {
  const read = headerValues(value, pointer) as HeaderDefinitions
  const wrong = Object.keys(read).find((name) => !TOKEN.test(name))
  if (wrong !== undefined) throw new MappingError(pointer, `${JSON.stringify(wrong)} is not a valid header name.`)
  return read
}

const extension = shape({ name: text, parameters: data, requestPhases: anything }, 'name')

const DISTRIBUTIONS: Record<string, Reader> = {
  uniform: shape({ type: text, lower: number(), upper: number() }, 'lower', 'upper'),
  lognormal: shape({ type: text, median: number(), sigma: number(), maxValue: number() }, 'median', 'sigma'),
  fixed: shape({ type: text, milliseconds: number() }, 'milliseconds'),
}

export const delayDistribution: Reader = (value, pointer) => {
  const type = oneOf(...Object.keys(DISTRIBUTIONS))((data(value, pointer) as DelayDistribution).type, `${pointer}/type`)
  return DISTRIBUTIONS[type as string]?.(value, pointer)
}

export const REQUEST_KEYS: Record<string, Reader> = {
  method: (value, pointer) =>
    typeof value === 'string' && /^[a-z][\w-]*$/i.test(value)
      ? value
      : refuse(value, pointer, 'a method, such as GET or ANY'),
  url: text,
  urlPattern: text,
  urlPath: text,
  urlPathPattern: text,
  urlPathTemplate: text,
  scheme: text,
  host: data,
  port: number(0, 65535),
  clientIp: data,
  pathParameters: patterns,
  queryParameters: patterns,
  formParameters: patterns,
  headers: patterns,
  cookies: patterns,
  basicAuthCredentials: shape({ username: text, password: text }, 'username', 'password'),
  bodyPatterns: listOf(data),
  multipartPatterns: listOf(
    shape({
      name: text,
      fileName: text,
      matchingType: oneOf('ANY', 'ALL'),
      headers: patterns,
      bodyPatterns: listOf(data),
    }),
  ),
  customMatcher: extension,
}

const request = shape(REQUEST_KEYS)

const mapping = shape({
  $schema: anything,
  id: uuid,
  uuid,
  name: text,
  request,
  response: shape({
    status: number(100, 999),
    statusMessage: text,
    headers,
    body: text,
    jsonBody: anything,
    base64Body: text,
    bodyFileName: text,
    fault: oneOf('CONNECTION_RESET_BY_PEER', 'EMPTY_RESPONSE', 'RANDOM_DATA_THEN_CLOSE', 'MALFORMED_RESPONSE_CHUNK'),
    fixedDelayMilliseconds: number(),
    delayDistribution,
    chunkedDribbleDelay: shape(
      { numberOfChunks: number(1), totalDuration: number() },
      'numberOfChunks',
      'totalDuration',
    ),
    proxyBaseUrl: text,
    proxyUrlPrefixToRemove: text,
    additionalProxyRequestHeaders: headers,
    removeProxyRequestHeaders: listOf(text),
    transformers: listOf(text),
    transformerParameters: data,
    fromConfiguredStub: flag,
  }),
  priority: number(-(2 ** 31)),
  persistent: flag,
  insertionIndex: number(0, Number.MAX_SAFE_INTEGER),
  metadata: data,
  scenarioName: text,
  requiredScenarioState: text,
  newScenarioState: text,
  serveEventListeners: listOf(extension),
  postServeActions: (value, pointer) =>
    listOf(extension)(
      isRecord(value) ? Object.entries(value).map(([name, parameters]) => ({ name, parameters })) : value,
      pointer,
    ),
})

/** Checks a mapping's keys and types. `newId` is asked when it has no id of its own. */
export function readMapping(value: unknown, newId: () => string = randomUuid): Mapping {
  const read = mapping(value, '') as Omit<StubMapping, 'postServeActions'>
  const id = read.id ?? read.uuid ?? newId()
  return {
    id,
    ...read,
    request: { method: 'ANY', ...read.request },
    response: { status: 200, ...read.response },
    uuid: id,
  }
}

export function readRequestPattern(value: unknown, pointer: string = ''): RequestPattern {
  return { method: 'ANY', ...(request(value, pointer) as RequestPattern) }
}

/** The mappings in a file's content: one, or a list, bare or under `mappings`. Each comes with its pointer. */
export function listMappings(content: unknown): [pointer: string, mapping: unknown][] {
  const wrapped = isRecord(content) && Object.hasOwn(content, 'mappings')
  if (!wrapped && !Array.isArray(content)) return [['', content]]
  const pointer = wrapped ? '/mappings' : ''
  const list = listOf(anything)(wrapped ? content.mappings : content, pointer) as unknown[]
  return list.map((item, index) => [`${pointer}/${index}`, item])
}
