import { isRecord } from '../../match/kind.ts'
import type { Mismatch } from '../../match/subset.ts'

/**
 * Where two structures differ, for the dialects that demand every key and allow no other. `judge` is asked
 * first about each pair of values, and gives nothing to leave it to the walk. The walk follows `expected`.
 */
export function findExactMismatches(
  expected: unknown,
  actual: unknown,
  judge: (expected: unknown, actual: unknown) => boolean | undefined,
): Mismatch[] {
  const found: Mismatch[] = []
  const visit = (wanted: unknown, seen: unknown, path: (string | number)[]): void => {
    const verdict = judge(wanted, seen)
    if (verdict ?? wanted === seen) return
    if (verdict === undefined && Array.isArray(wanted) && Array.isArray(seen) && wanted.length === seen.length) {
      wanted.forEach((item, index) => visit(item, seen[index], [...path, index]))
    } else if (verdict === undefined && isRecord(wanted) && isRecord(seen)) {
      for (const key of Object.keys(wanted)) {
        if (Object.hasOwn(seen, key)) visit(wanted[key], seen[key], [...path, key])
        else found.push({ path: [...path, key], expected: wanted[key], actual: undefined })
      }
      for (const key of Object.keys(seen)) {
        if (!Object.hasOwn(wanted, key)) found.push({ path: [...path, key], expected: undefined, actual: seen[key] })
      }
    } else found.push({ path, expected: wanted, actual: seen })
  }
  visit(expected, actual, [])
  return found
}
