import { printable } from '../../engine/misses/report.ts'
import { patch, type Undo } from '../../engine/runtime/patch.ts'

/** Chromium sends a synchronous XHR around the worker. That cannot be helped, but it need not go unseen. */
export function warnOfSynchronousXhr(requestsSeen: () => number): Undo {
  const { prototype } = XMLHttpRequest
  const { open } = prototype
  return patch(prototype, 'open', function (this: XMLHttpRequest, ...parameters: Parameters<typeof open>): void {
    open.apply(this, parameters)
    if (parameters.length < 3 || parameters[2]) return
    const before = requestsSeen()
    const check = (): void => {
      if (requestsSeen() !== before || !/^http/.test(this.responseURL)) return
      console.warn(
        `[mockloom] The synchronous XHR to ${printable(this.responseURL)} went to the real server, around the worker. ` +
          "Make it asynchronous, or start with `{ mode: 'patch' }`.",
      )
    }
    this.addEventListener('load', check, { once: true })
  })
}
