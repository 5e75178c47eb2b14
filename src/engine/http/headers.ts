import { web } from '../runtime/platform.ts'

/** Headers as they travel: in order, with their case and their repeats. */
export type HeaderList = readonly (readonly [name: string, value: string])[]

/** What HTTP allows as a method, a header's name or a subprotocol. */
export const TOKEN: RegExp = /^[\w!#$%&'*+.^`|~-]+$/

/** Every value of a header. `name` is in lower case. */
export function headerValues(headers: HeaderList, name: string): string[] {
  const values: string[] = []
  for (const header of headers) if (isNamed(header[0], name)) values.push(header[1])
  return values
}

/** A header's values as one. `name` is in lower case. */
export function headerValue(headers: HeaderList, name: string): string | undefined {
  let joined: string | undefined
  for (const header of headers) {
    if (!isNamed(header[0], name)) continue
    joined = joined === undefined ? header[1] : joined + (name === 'cookie' ? '; ' : ', ') + header[1]
  }
  return joined
}

/** The list with one header replaced, or dropped when there is no value. `name` is in lower case. */
export function withHeader(headers: HeaderList, name: string, value: string | undefined): HeaderList {
  const others = headers.filter((header) => !isNamed(header[0], name))
  return value === undefined ? others : [...others, [name, value]]
}

export function listHeaders(headers: Headers): [string, string][] {
  const list: [string, string][] = []
  let cookies: string[] | undefined
  headers.forEach((value, name) => {
    // happy-dom joins cookies here, and React Native has no `getSetCookie`.
    if (!isNamed(name, 'set-cookie') || !('getSetCookie' in (headers as object))) list.push([name, value])
    else if (!cookies) for (const cookie of (cookies = headers.getSetCookie())) list.push([name, cookie])
  })
  return list
}

export function toFetchHeaders(headers: HeaderList): Headers {
  return new web.Headers(headers as [string, string][])
}

/** A plain object with names in lower case. */
export function toHeaderRecord(headers: HeaderList): Record<string, string> {
  const names = new Set(headers.map(([name]) => name.toLowerCase()))
  return Object.fromEntries([...names].map((name) => [name, headerValue(headers, name) ?? '']))
}

function isNamed(candidate: string, name: string): boolean {
  return candidate.length === name.length && (candidate === name || candidate.toLowerCase() === name)
}
