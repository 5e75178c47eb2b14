import { textDistance } from './text-distance.ts'

/** The known name that a misspelt one most likely meant. Nothing when none shares half of its letters. */
export function nearestName(given: string, known: readonly string[]): string | undefined {
  const distanceOf = (name: string): number => textDistance(name.toLowerCase(), given.toLowerCase())
  return known.filter((name) => distanceOf(name) <= 0.5).sort((a, b) => distanceOf(a) - distanceOf(b))[0]
}
