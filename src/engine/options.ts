import { isRecord } from '../match/kind.ts'
import { nearestName } from '../match/nearest-name.ts'
import { preview } from '../match/preview.ts'

/** Names the first option that would be ignored, and what to write instead. Nothing when all are known. */
export function describeStrayOption(options: object, known: readonly string[]): string | undefined {
  const stray = Object.keys(options).find((key) => !known.includes(key))
  if (stray === undefined) return undefined
  const nearest = nearestName(stray, known)
  return `has no option ${preview(stray)}. ${nearest ? `Did you mean \`${nearest}\`?` : `It takes ${known.join(', ')}.`}`
}

/** For a function of our own. A peer's only warns, since a suite that passes there has to pass here. */
export function checkOptions(caller: string, options: unknown, known: readonly string[], example: string): void {
  const isObject = typeof options === 'object' && options !== null && !Array.isArray(options)
  const problem = isObject ? describeStrayOption(options, known) : `got ${preview(options)} for options.`
  if (problem) throw new TypeError(`[mockloom] ${caller} ${problem} Write it like \`${caller}(${example})\`.`)
}

/** The same for one option whose value holds options. */
export function checkOptionGroup(name: string, group: unknown, known: readonly string[], example: string): void {
  const problem = isRecord(group) ? describeStrayOption(group, known) : `is ${preview(group)}.`
  if (problem) throw new TypeError(`[mockloom] \`${name}\` ${problem} Write it like \`${example}\`.`)
}
