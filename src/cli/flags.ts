import { parseArgs } from 'node:util'
import { nearestName } from '../match/nearest-name.ts'

/** One without `help` is left out of `--help`. */
export interface Flag {
  readonly type: 'boolean' | 'string'
  readonly multiple?: boolean
  readonly short?: string
  /** Other long names, such as those that the peers use. */
  readonly aliases?: readonly string[]
  /** What `--help` shows for the value, such as `URL`. */
  readonly value?: string
  readonly help?: string
}

export type Flags = Readonly<Record<string, Flag>>
export type FlagValues = Record<string, string | boolean | string[] | undefined>

export function toggle(help?: string, more?: Partial<Flag>): Flag {
  return { type: 'boolean', help, ...more }
}

export function valued(value?: string, help?: string, more?: Partial<Flag>): Flag {
  return { type: 'string', value, help, ...more }
}

/** A mistake on the command line. The command exits with 2. */
export class UsageError extends Error {}

export function parseFlags(argv: readonly string[], flags: Flags): { values: FlagValues; positionals: string[] } {
  const names = new Map(
    Object.entries(flags).flatMap(([name, { aliases = [] }]) => [name, ...aliases].map((alias) => [alias, name])),
  )
  const options = Object.fromEntries(
    [...names].map(([alias, name]) => {
      const { type, short } = flags[name] as Flag
      return [alias, short && alias === name ? { type, short } : { type }]
    }),
  )
  const { tokens, positionals } = parseArgs({
    args: [...argv],
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  })
  const values: FlagValues = {}
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const name = names.get(token.name)
    if (name === undefined)
      throw new UsageError(`There is no flag ${token.rawName}.${suggest(token.name, [...names.keys()])}`)
    const { type, multiple, value: placeholder = 'VALUE' } = flags[name] as Flag
    if (type === 'boolean') {
      if (token.value !== undefined && !/^(true|false)$/.test(token.value))
        throw new UsageError(`${token.rawName} takes no value.`)
      values[name] = token.value !== 'false'
    } else if (token.value === undefined || (!token.inlineValue && token.value.startsWith('--'))) {
      throw new UsageError(`${token.rawName} needs a value, as in ${token.rawName} ${placeholder}.`)
    } else values[name] = multiple ? [...((values[name] as string[] | undefined) ?? []), token.value] : token.value
  }
  return { values, positionals }
}

export function wholeNumber(values: FlagValues, name: string): number | undefined {
  const text = values[name]
  if (text === undefined) return undefined
  if (typeof text === 'string' && /^\d+$/.test(text)) return Number(text)
  throw new UsageError(`--${name} is ${JSON.stringify(text)}. Give a whole number.`)
}

export function describeFlags(flags: Flags): string {
  const rows = Object.entries(flags).flatMap(([name, { short, value, help }]) =>
    help === undefined
      ? []
      : [{ usage: `${short ? `-${short}, ` : '    '}--${name}${value ? ` ${value}` : ''}`, help }],
  )
  const width = Math.max(...rows.map(({ usage }) => usage.length))
  return rows.map(({ usage, help }) => `  ${usage.padEnd(width)}  ${help}`).join('\n')
}

export function suggest(given: string, known: readonly string[], prefix: string = '--'): string {
  const nearest = nearestName(given, known)
  return nearest === undefined ? '' : ` Did you mean ${prefix}${nearest}?`
}
