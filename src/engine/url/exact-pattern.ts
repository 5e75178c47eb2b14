import { splitPath } from './encoding.ts'
import type { UrlPattern } from './pattern.ts'
import { originDifferences, pathDifferences } from './url-difference.ts'

/** One path, letter for letter as a URL spells it, at one origin or at any. The query takes no part. */
export function exactPattern(path: string, origin?: string): UrlPattern {
  return {
    route: { origin, segments: splitPath(path), anchor: 'whole' },
    match: (url) => (url.path === path && (origin === undefined || origin === url.origin) ? {} : undefined),
    explain: (url) => [
      ...originDifferences(origin, url.origin),
      ...(url.path === path ? [] : pathDifferences(path, url.path)),
    ],
  }
}
