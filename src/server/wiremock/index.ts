import type { Miss } from '../../engine/exchange.ts'
import type { MaybePromise } from '../../engine/maybe-async.ts'
import { type Outcome, respondWithJson } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/request.ts'
import { RuleSet } from '../../engine/rule-set.ts'
import type { Handler } from '../../engine/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import type { WireMockSettings } from './settings.ts'

export type { WireMockSettings }

export interface WireMockOptions extends WireMockSettings {
  readonly folders: readonly string[]
  readonly scope: Scope
  report(problem: string): void
  shutdown(): void
}

export interface WireMockService {
  readonly rules: RuleSet
  admin(request: IncomingRequest): MaybePromise<Outcome>
  unmatched(miss: Miss): MaybePromise<Outcome | undefined>
  reload(): Promise<void>
  count(): number
}

export function openWireMock(_options: WireMockOptions): Promise<WireMockService> {
  return Promise.resolve({
    rules: new RuleSet(),
    admin: () => respondWithJson(501, {}),
    unmatched: () => undefined,
    reload: () => Promise.resolve(),
    count: () => 0,
  })
}

export function readWireMockFolder(_path: string, _settings: WireMockSettings = {}): Promise<Handler[]> {
  return Promise.resolve([])
}
