import type { IncomingRequest } from '../http/request.ts'
import type { Difference } from '../rules/rule.ts'

export type Params = Record<string, string | string[] | undefined>

export interface UrlParts {
  readonly origin: string
  readonly path: string
  readonly search: string
}

export interface MatchSettings {
  /** Picks MSW 3's side where it disagrees with MSW 2. */
  readonly compat?: 'msw3'
  /** What relative patterns are resolved against, in place of the page's address. */
  readonly baseUrl?: string
}

/**
 * What every URL that a pattern matches has in common. The index files the pattern under it, so it may
 * promise too little but never too much. Segments are compared decoded and in lower case, and empty ones
 * are ignored.
 */
export interface Route {
  /** As `URL.origin` spells it. Absent means any. */
  readonly origin?: string
  /** `null` stands for any one segment. */
  readonly segments: readonly (string | null)[]
  /** The segments are the whole path, its start, or its end. */
  readonly anchor: 'whole' | 'start' | 'end'
}

export const ANY_ROUTE: Route = { segments: [], anchor: 'start' }

export interface UrlPattern {
  readonly route: Route
  match(url: UrlParts, settings: MatchSettings): Params | undefined
  /** Called only for a URL that does not match. */
  explain(url: UrlParts, settings: MatchSettings): Difference[]
}

/** The request's URL as this pattern should see it: on our own port, every pattern is at home. */
export function urlSeenBy({ route }: UrlPattern, request: IncomingRequest): UrlParts {
  return request.description.anyOrigin && route.origin !== undefined
    ? { origin: route.origin, path: request.path, search: request.search }
    : request
}
