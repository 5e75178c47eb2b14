import { editDistance, textDistance } from '../../match/text-distance.ts'
import type { Difference } from '../rules/rule.ts'
import { decodeComponent, splitPath } from './encoding.ts'

/** Longer paths are judged by their start, which keeps one comparison at a constant cost. */
const MAX_SEGMENTS = 32
const MAX_REMEMBERED = 1000

/** A received path, and how far each wanted segment so far is from each of its segments. */
interface Compared {
  readonly received: string
  readonly seen: readonly string[]
  readonly distances: Map<string, number[]>
}

/** One miss compares the same path with every rule, and rules share most of their segments. */
let last: Compared | undefined

export function originDifferences(expected: string | undefined, received: string): Difference[] {
  if (expected === undefined || expected === received) return []
  return [{ part: 'origin', expected, received, distance: 0.4 + 0.6 * textDistance(expected, received) }]
}

/**
 * Why a path does not match: the segments that differ where both have as many, and otherwise the whole path.
 * A segment of `expected` that `isOpen` accepts stands for any text.
 */
export function pathDifferences(
  expected: string,
  received: string,
  isOpen: (segment: string) => boolean = () => false,
  ignoresCase: boolean = false,
): Difference[] {
  const wanted = splitPath(expected).map(decodeComponent)
  if (last?.received !== received || last.distances.size > MAX_REMEMBERED) {
    last = { received, seen: splitPath(received).map(decodeComponent), distances: new Map() }
  }
  const { seen, distances } = last
  const rows = wanted.map((segment) => {
    if (isOpen(segment)) return undefined
    return distances.get(segment) ?? (distances.set(segment, []).get(segment) as number[])
  })
  const cost = (from: number, to: number): number => {
    const row = rows[from]
    if (!row || wanted[from] === seen[to]) return 0
    return (row[to] ??= 0.2 + 0.8 * textDistance(wanted[from] as string, seen[to] as string))
  }

  if (wanted.length === seen.length) {
    const segments: Difference[] = []
    wanted.forEach((segment, index) => {
      const distance = cost(index, index)
      if (distance === 0 || (ignoresCase && segment.toLowerCase() === seen[index]?.toLowerCase())) return
      const part = `path segment ${index + 1}`
      segments.push({ part, expected: JSON.stringify(segment), received: JSON.stringify(seen[index]), distance })
    })
    if (segments.length === 1 || (segments.length > 0 && segments.length < wanted.length)) return segments
  }
  const edits = editDistance(Math.min(wanted.length, MAX_SEGMENTS), Math.min(seen.length, MAX_SEGMENTS), cost)
  const distance = Math.max(0.3, edits)
  return [{ part: 'path', expected, received, distance }]
}
