import { isRecord } from '../../../../match/kind.ts'
import { compileJsonPath, type JsonPath } from '../../json/path.ts'
import { asDouble, ExactNumber, tryParseJson, withoutNulls, writeJson } from '../../json/value.ts'
import { type Helper, type Helpers, inputOf } from '../helper.ts'
import { complaint, print, scalarOf, toNumber, withTraits } from '../values.ts'

/** Text is parsed. Data is copied, since some helpers change what they are given. */
function documentOf(value: unknown): unknown {
  const given = scalarOf(value)
  return given == null ? undefined : tryParseJson(typeof given === 'string' ? given : writeJson(given))
}

const onPath =
  (use: (document: unknown, path: JsonPath, fallback: unknown) => unknown): Helper =>
  ([input, expression], { hash }) => {
    let path: JsonPath
    try {
      path = compileJsonPath(print(expression))
    } catch {
      return complaint(`${print(expression)} is not a valid JSONPath expression`)
    }
    return use(documentOf(input), path, hash.default)
  }

/** Lists that come from a path print as JSON, at any depth. */
function printingAsJson(value: unknown): unknown {
  if (value instanceof ExactNumber) return /[.e]/i.test(value.text) ? asDouble(Number(value)) : value
  if (isRecord(value)) return mapMembers(value, printingAsJson)
  if (!Array.isArray(value)) return value
  const items = value.map(printingAsJson)
  return withTraits(items, { print: () => writeJson(items).replaceAll('/', '\\/') })
}

function mapMembers(object: Record<string, unknown>, change: (member: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, member]) => [key, change(member)]))
}

/** WireMock leaves out the members that are `null` when it lays out an object. */
function pretty(value: unknown): string {
  const prune = (item: unknown): unknown =>
    Array.isArray(item) ? item.map(prune) : isRecord(item) ? mapMembers(withoutNulls(item), prune) : item
  return writeJson(prune(value), 'pretty')
}

function merge(base: unknown, change: unknown, removeNulls: boolean): unknown {
  if (!isRecord(base) || !isRecord(change)) return change
  const merged = new Map(Object.entries(base))
  for (const [key, value] of Object.entries(change)) {
    if (value === null && removeNulls) merged.delete(key)
    else merged.set(key, merge(merged.get(key), value, removeNulls))
  }
  return Object.fromEntries(merged)
}

export const JSON_HELPERS: Helpers = {
  jsonPath: onPath((document, path, fallback) => {
    const found = printingAsJson(path.read(document, true))
    return isRecord(found) ? withTraits(found, { print: () => pretty(found) }) : (found ?? fallback ?? '')
  }),

  jsonRemove: onPath((document, path) => {
    if (document === undefined) return complaint('Input JSON string is not valid JSON')
    for (const { parent, key } of path.locate(document).reverse()) {
      if (Array.isArray(parent)) parent.splice(key as number, 1)
      else if (parent) Reflect.deleteProperty(parent, key as string)
    }
    return writeJson(document)
  }),

  parseJson(given, call) {
    const text = inputOf(given[0], call)
    const value = tryParseJson(text.trim() === '' ? print(call.hash.default ?? '{}') : text)
    if (value === undefined) return complaint(`${text} is not valid JSON`)
    const name = given[call.block ? 0 : 1]
    return name === undefined ? value : call.assign(name, value)
  },

  toJson: ([value]) =>
    value == null ? '' : pretty(Array.isArray(value) && value.length === 1 ? scalarOf(value) : value),

  formatJson([input], call) {
    const value = documentOf(call.block?.() ?? input)
    if (value === undefined) return complaint('There was an error parsing the json. Please make sure the json is valid')
    return writeJson(value, call.hash.format === 'compact' ? 'compact' : 'pretty')
  },

  jsonMerge([first, second], { block, hash }) {
    const [base, change] = [first, block?.() ?? second].map(documentOf)
    if (base === undefined) return complaint('Base JSON is not valid JSON')
    if (!isRecord(change)) return complaint('JSON to merge is not a JSON object')
    return writeJson(merge(base, change, hash.removeNulls === true))
  },

  jsonArrayAdd([first, second], { block, hash }) {
    const [document, item] = [first, block?.() ?? second].map(documentOf)
    const target = compileJsonPath(print(hash.jsonPath ?? '$')).read(document)
    if (!Array.isArray(target)) return complaint('Target JSON is not a JSON array')
    if (item === undefined) return complaint('Item-to-add JSON is not valid JSON')
    for (const added of hash.flatten && Array.isArray(item) ? item : [item]) target.push(added)
    if (hash.maxItems !== undefined) target.splice(0, target.length - toNumber(hash.maxItems))
    return writeJson(document)
  },
}
