import { defineEventSource } from '../../engine/transport/event-source.ts'
import type { Source } from '../../engine/hub.ts'
import { patch } from '../../engine/runtime/patch.ts'

/** Moves a browser's `EventSource` onto the global `fetch`, where the fetch source sees it. */
export const eventSourceSource: Source = {
  name: 'event-source',
  attach() {
    // A polyfill, or Node's own class, goes through fetch, XHR or a socket already.
    if (!String(globalThis.EventSource).includes('[native code]')) return undefined
    return patch(
      globalThis,
      'EventSource',
      defineEventSource((url, init) => fetch(url, init)),
    )
  },
}
