import type { Source } from '../../engine/hub.ts'
import { applyAll, patch } from '../../engine/runtime/patch.ts'
import { web } from '../../engine/runtime/platform.ts'
import { lendFetchGlobals } from './dom-globals.ts'
import type { FetchInput } from './fetch-call.ts'
import { MockedFetch } from './mocked-fetch.ts'

/** The global `fetch`, answered without a socket. */
export const fetchSource: Source = {
  name: 'fetch',
  attach(_decide, pin) {
    // Jest's jsdom has none, so Node's own serves the passthroughs.
    const realFetch = (globalThis.fetch ?? web.fetch) as typeof globalThis.fetch | undefined
    if (!realFetch) return undefined
    let mocked: MockedFetch | undefined = new MockedFetch(pin, realFetch)
    // A reference that someone kept, or wrapped, outlives the patch.
    function fetch(input: FetchInput, init: RequestInit | undefined = undefined): Promise<Response> {
      return mocked ? mocked.fetch(input, init) : (realFetch as typeof fetch)(input, init)
    }
    return applyAll([
      () => () => {
        mocked?.close()
        mocked = undefined
      },
      () => patch(globalThis, 'fetch', fetch),
      lendFetchGlobals,
    ])
  },
}
