import type { ExchangeSettings, Miss } from '../../engine/exchange.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import { failWith, type Outcome } from '../../engine/outcome.ts'

export type UnhandledRequestStrategy = 'bypass' | 'warn' | 'error' | 'block'

export interface UnhandledOptions {
  readonly onUnhandledRequest?: UnhandledRequestStrategy
}

export function missPolicy({ onUnhandledRequest: strategy = 'warn' }: UnhandledOptions): ExchangeSettings['onMiss'] {
  if (strategy === 'bypass') return undefined
  return async ({ request, nearMisses }: Miss): Promise<Outcome | undefined> => {
    const report =
      `intercepted a request without a matching request handler:\n\n  • ${request.method} ${request.url}\n\n` +
      describeNearMisses(await nearMisses())
    if (strategy === 'warn') return void console.warn(`[MSW] Warning: ${report}`)
    console.error(`[MSW] Error: ${report}`)
    return failWith(new Error(`[MSW] Error: ${report}`))
  }
}
