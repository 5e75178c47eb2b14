import { preview } from '../../match/preview.ts'
import { Refusal } from './refusal.ts'

const MAX_PATTERN_LENGTH = 200
/** For all the patterns of one request. A real search takes a small part of its worst case. */
const MAX_STEPS = 2e8

/** What bounds the work of one attempt to match. */
interface Shape {
  /** The paths through its alternatives and optional parts. */
  readonly paths: number
  /** The parts of varying length on a path. */
  readonly loops: number
  /** The characters that a path compares besides. */
  readonly width: number
}

const NOTHING: Shape = { paths: 1, loops: 0, width: 0 }
const CHARACTER: Shape = { paths: 1, loops: 0, width: 1 }

const TOKEN = /(\\[^]|\[(?:\\[^]|[^\]\\])*\]|\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?|[^])(?:([*+?]|\{\d+,?\d*\})\??)?/g

/** Compiles one request's `_like` patterns. A running RegExp cannot be stopped, so its cost is judged beforehand. */
export class LikePatterns {
  #steps = 0

  /** `lengths` are those of the texts that the pattern will search. */
  compile(pattern: string, lengths: readonly number[]): RegExp {
    const refuse = (problem: string): never => {
      throw new Refusal(400, `_like cannot use ${preview(pattern)}: ${problem}`)
    }
    if (pattern.length > MAX_PATTERN_LENGTH) refuse(`it is longer than ${MAX_PATTERN_LENGTH} characters.`)
    try {
      new RegExp(pattern)
    } catch (error) {
      refuse(`it is not a regular expression. ${String(error)}`)
    }
    // A search finds the same without a `.*` at either end, and far sooner.
    const source = pattern.replace(/^\.\*(?!\?)/, '').replace(/(?<!\\)\.\*$/, '')
    const { paths, loops, width } = shapeOf([...source.matchAll(TOKEN)].values(), refuse)
    const freedoms = loops + (/^\^[^|]*$/.test(source) ? 0 : 1)
    for (const length of lengths) this.#steps += paths * (width + 1) * splitsOf(length, freedoms)
    if (this.#steps > MAX_STEPS) {
      refuse('it could take too long on these records. Use fewer `*`, `+`, `?` and `|`, or `_contains`.')
    }
    return new RegExp(source, 'i')
  }
}

/** Reads up to the end of the pattern or of the current group, and applies that group's quantifier. */
function shapeOf(tokens: IterableIterator<RegExpExecArray>, refuse: (problem: string) => never): Shape {
  let earlier: Shape = { ...NOTHING, paths: 0 }
  let branch = NOTHING
  for (let step = tokens.next(); !step.done; step = tokens.next()) {
    const [, atom = '', quantifier] = step.value
    if (/^\\[1-9k]/.test(atom)) refuse('it refers back to a group.')
    if (atom === ')') return repeated(either(earlier, branch), quantifier, refuse)
    if (atom === '|') [earlier, branch] = [either(earlier, branch), NOTHING]
    else {
      const { paths, loops, width } = atom.startsWith('(')
        ? shapeOf(tokens, refuse)
        : repeated(CHARACTER, quantifier, refuse)
      branch = { paths: branch.paths * paths, loops: branch.loops + loops, width: branch.width + width }
    }
  }
  return either(earlier, branch)
}

function either(left: Shape, right: Shape): Shape {
  return {
    paths: left.paths + right.paths,
    loops: Math.max(left.loops, right.loops),
    width: Math.max(left.width, right.width),
  }
}

function repeated(shape: Shape, quantifier: string | undefined, refuse: (problem: string) => never): Shape {
  if (quantifier === undefined) return shape
  if (quantifier === '?') return { ...shape, paths: shape.paths + 1 }
  if (shape.paths > 1 || shape.loops > 0) {
    refuse('it repeats a group that has a choice or a repetition inside, which can backtrack without end.')
  }
  const least = Number(/\d+/.exec(quantifier)?.[0] ?? 1)
  const isExact = /^\{\d+\}$/.test(quantifier)
  return { paths: 1, loops: isExact ? 0 : 1, width: Math.max(shape.width, 1) * Math.min(Math.max(least, 1), MAX_STEPS) }
}

/** In how many ways `parts` pieces of any length fit into a text, one after another. */
function splitsOf(length: number, parts: number): number {
  let ways = 1
  for (let part = 1; part <= parts; part++) ways *= (length + part) / part
  return ways
}
