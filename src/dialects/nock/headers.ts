import { isRecord, kindOf } from '../../match/kind.ts'

/** Reply headers as nock lists them: a name, its value, the next name, and so on. A value may be a function. */
export type RawHeaders = unknown[]

export function toRawHeaders(given: unknown): RawHeaders {
  if (given === undefined || given === null) return []
  if (Array.isArray(given)) {
    if (given.length % 2 === 0) return [...(given as unknown[])]
    throw new Error('Raw headers must be provided as an array with an even number of items. [fieldName, value, ...]')
  }
  if (isRecord(given)) return Object.entries(given).flat()
  if (/^(Map|Headers)$/.test(kindOf(given))) return [...(given as Map<string, unknown>)].flat()
  throw new Error(`Headers must be provided as an array of raw values, a Map, or a plain Object. ${given as string}`)
}

export function pairsOf(raw: RawHeaders): [name: string, value: unknown][] {
  const pairs: [string, unknown][] = []
  for (let index = 0; index < raw.length; index += 2) pairs.push([String(raw[index]), raw[index + 1]])
  return pairs
}

/** `name` is in lower case. */
export function hasHeader(raw: RawHeaders, name: string): boolean {
  return raw.some((item, index) => index % 2 === 0 && String(item).toLowerCase() === name)
}

export function withDefaults(raw: RawHeaders, defaults: RawHeaders): RawHeaders {
  if (defaults.length === 0) return raw
  return [
    ...raw,
    ...pairsOf(defaults)
      .filter(([name]) => !hasHeader(raw, name.toLowerCase()))
      .flat(),
  ]
}

export function lowerCaseNames(headers: unknown): Record<string, unknown> {
  if (!isRecord(headers)) throw new Error('Headers must be provided as an object')
  const lowered = new Map<string, unknown>()
  for (const [given, value] of Object.entries(headers)) {
    const name = given.toLowerCase()
    if (lowered.has(name)) {
      throw new Error(`Failed to convert header keys to lower case due to field name conflict: ${name}`)
    }
    lowered.set(name, value)
  }
  return Object.fromEntries(lowered)
}
