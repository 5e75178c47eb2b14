import type { Decide, Source } from '../../engine/hub.ts'
import { takeOnward } from '../../engine/transport/onward.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { patch } from '../../engine/runtime/patch.ts'
import { ProcessHold } from '../../engine/transport/process-hold.ts'
import type { CreateXhrClass } from '../../engine/transport/xhr.ts'
import { defineXhr } from './xhr-class.ts'
import { send } from './xhr-transport.ts'

export const createXhrClass: CreateXhrClass = (options) => defineXhr(options, (transfer) => send(options, transfer))

export const xhrSource: Source = {
  name: 'xhr',
  attach(engine) {
    const Real = globalThis.XMLHttpRequest as typeof XMLHttpRequest | undefined
    if (!Real) return undefined
    const hold = new ProcessHold()
    let attached = true
    // A class that someone kept outlives its patch, and `blob:` and `data:` are not the network.
    const decide: Decide = (request) =>
      attached && /^http/.test(String(request.description.url)) && !takeOnward(request) ? engine(request) : PASSTHROUGH
    const options = { decide, Real }
    const Patched = defineXhr(options, (transfer) => {
      transfer.whenOver = hold.take()
      send(options, transfer)
    })
    const undo = patch(globalThis, 'XMLHttpRequest', Patched)
    return () => {
      attached = false
      hold.close()
      undo()
    }
  },
}
