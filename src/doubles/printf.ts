import { toMatcher } from '../match/create-matcher.ts'
import { isAnyMatcher } from '../match/matcher.ts'
import type { Call } from './call.ts'
import type { Platform } from './context.ts'
import { diffLines } from './line-diff.ts'
import { timesInWords } from './wording.ts'

/** A double, or a single call, which has no calls of its own to list. */
export interface Printable {
  readonly callCount?: number
  getCalls?(): Call[]
  toString(): string
}

type Formatter = (subject: Printable, args: unknown[], platform: Platform) => unknown

const COLORS = { actual: 31, expected: 32 }

/** What each `%` letter stands for. Users may add their own through `spy.formatters`. */
export const formatters: Record<string, Formatter | undefined> = {
  c: (subject) => timesInWords(subject.callCount),
  n: (subject) => subject.toString(),
  D: (subject, expected, platform) =>
    callsOf(subject)
      .map((call, index, calls) => {
        const heading = calls.length > 1 ? `\nCall ${index + 1}:` : ''
        return heading + compareArguments(call.args, expected, platform)
      })
      .join(''),
  C: (subject) => {
    let spaced = false
    const entries = callsOf(subject).map((call) => {
      const entry = `${spaced ? '\n' : ''}    ${call.toString()}`
      spaced = entry.includes('\n')
      return `\n${entry}`
    })
    return entries.join('')
  },
  t: (subject, _args, { inspect }) =>
    callsOf(subject)
      .map((call) => inspect(call.thisValue))
      .join(', '),
  '*': (_subject, args, { inspect }) => args.map((value) => inspect(value)).join(', '),
}

export function printf(platform: Platform, subject: Printable, format: string | undefined, args: unknown[]): string {
  return (format || '').replace(/%(.)/g, (whole, letter: string) => {
    const formatter = formatters[letter]
    if (typeof formatter === 'function') return String(formatter(subject, args, platform))
    return /\d/.test(letter) ? platform.inspect(args[Number(letter) - 1]) : whole
  })
}

function callsOf(subject: Printable): Call[] {
  return subject.getCalls?.() ?? []
}

function compareArguments(actual: unknown[], expected: unknown[], platform: Platform): string {
  const paint = (side: keyof typeof COLORS, text: string): string =>
    platform.useColors() ? `\x1b[${COLORS[side]}m${text}\x1b[0m` : text
  // Text is quoted twice, so that '1' and 1 differ at a glance.
  const show = (args: unknown[], index: number): string => {
    const value = args[index]
    if (index >= args.length) return ''
    return platform.inspect(value && typeof value === 'string' ? JSON.stringify(value) : value)
  }
  let text = ''
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    const wanted = expected[index]
    const seen = show(actual, index)
    if (isAnyMatcher(wanted)) {
      const matcher = toMatcher(wanted)
      text += matcher.test(actual[index])
        ? `\n${seen} ${matcher.message}`
        : `\n${seen && paint('expected', seen)} ${paint('actual', matcher.message)}`
    } else {
      const parts = diffLines(seen, show(expected, index))
      const gap = parts.length === 2 ? ' ' : ''
      text += `\n${parts.map((part) => (part.side === 'both' ? part.text : paint(part.side, part.text)) + gap).join('')}`
    }
  }
  return text
}
