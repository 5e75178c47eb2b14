import { editDistance, textDistance } from '../../match/text-distance.ts'
import type { Difference } from '../rules/rule.ts'
import { decodeComponent, splitPath } from './encoding.ts'

/** Longer paths are judged by their start, which keeps one comparison at a constant cost. */
const MAX_SEGMENTS = 32

/** One miss compares the same path with every rule. */
let last = { received: '', seen: [] as readonly string[] }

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
): Difference[] {
  const wanted = splitPath(expected).map(decodeComponent)
  if (last.received !== received) last = { received, seen: splitPath(received).map(decodeComponent) }
  const { seen } = last
  const cost = (from: string, to: string): number =>
    from === to || isOpen(from) ? 0 : 0.2 + 0.8 * textDistance(from, to)

  if (wanted.length === seen.length) {
    const segments: Difference[] = []
    wanted.forEach((segment, index) => {
      const other = seen[index] as string
      const distance = cost(segment, other)
      if (distance === 0) return
      const part = `path segment ${index + 1}`
      segments.push({ part, expected: JSON.stringify(segment), received: JSON.stringify(other), distance })
    })
    if (segments.length === 1 || (segments.length > 0 && segments.length < wanted.length)) return segments
  }
  const distance = Math.max(0.3, editDistance(wanted.slice(0, MAX_SEGMENTS), seen.slice(0, MAX_SEGMENTS), cost))
  return [{ part: 'path', expected, received, distance }]
}
