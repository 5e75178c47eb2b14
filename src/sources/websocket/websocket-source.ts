import type { Source } from '../../engine/hub.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { patch } from '../../engine/runtime/patch.ts'
import { defineWebSocket } from './websocket-class.ts'

export const webSocketSource: Source = {
  name: 'websocket',
  attach(decide) {
    const Real = globalThis.WebSocket as typeof WebSocket | undefined
    // The class of the `ws` package, made a global, has more than the standard's methods; its sockets are caught anyway.
    if (!Real || 'setSocket' in Real.prototype) return undefined
    let attached = true
    const undo = patch(
      globalThis,
      'WebSocket',
      defineWebSocket(Real, (request) => (attached ? decide(request) : PASSTHROUGH)),
    )
    return () => {
      attached = false
      undo()
    }
  },
}
