import { toText } from '../../engine/http/bytes.ts'
import { decodeResponse } from '../../engine/http/content-encoding.ts'
import { queueTask } from '../../engine/transport/dom-events.ts'
import type { Decide } from '../../engine/hub.ts'
import { isStreamed, type PassthroughWatcher } from '../../engine/outcome.ts'
import { MAX_REDIRECTS, redirectOf } from '../../engine/transport/redirect.ts'
import { markAsDecided } from '../../engine/transport/worker-beneath.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import { IncomingRequest } from '../../engine/http/request.ts'

const PLAIN_CALL = /^(?:\/\*\*\/)?([\w$.]+)\(([^]*)\);?\s*$/

type Page = typeof globalThis

/** Does for a held script what the browser would. `release` gives it a real `src`: its own, or where it was sent. */
export async function loadScript(
  script: HTMLScriptElement,
  url: URL,
  decide: Decide,
  release: (redirectedTo?: string) => void,
): Promise<void> {
  const page: Page = script.ownerDocument.defaultView ?? globalThis
  const fire = (type: 'load' | 'error'): void => void script.dispatchEvent(new page.Event(type))
  const settings = { destination: 'script', mode: 'no-cors', credentials: 'include' } as const
  const headers = [['accept', '*/*']] as const
  let request = new IncomingRequest({ method: 'GET', url, headers, settings, native: script })

  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const outcome = await decide(request)
      if (outcome.type === 'passthrough') {
        watchRealLoad(script, outcome.watcher)
        release(markAsDecided(request) ?? (redirects > 0 ? request.url : undefined))
        // Its owner has taken it out again, and only a script in the document loads.
        if (!script.isConnected) script.ownerDocument.head.appendChild(script).remove()
        return
      }
      if (outcome.type === 'fault' && outcome.kind === 'hang') return
      if (outcome.type !== 'response') break
      const { status, body } = decodeResponse(outcome.response)
      const code = toText(isStreamed(body) ? await new RequestBody(body).load() : (body ?? ''))
      if (status < 300) return queueTask(() => (run(code, page), fire('load')))
      const next = redirectOf(request, outcome.response)
      if (!next) break
      request = next
    }
  } catch {
    // The body broke off, or the redirect leads nowhere.
  }
  queueTask(() => fire('error'))
}

/** A page learns neither the status nor the body of a script. */
function watchRealLoad(script: HTMLScriptElement, watcher: PassthroughWatcher | undefined): void {
  script.addEventListener('load', () => watcher?.respond({ status: 0, headers: [] }).end(), { once: true })
  script.addEventListener('error', () => watcher?.fail(new Error('The script did not load.')), { once: true })
}

/** As in a browser, a script that throws is reported and has loaded all the same. */
function run(code: string, page: Page): void {
  try {
    const call = readCall(code)
    if (!call) return void page.eval(code)
    const { path, data } = call
    const member = (object: unknown, key: string): unknown => (object as Record<string, unknown> | undefined)?.[key]
    const owner = path.slice(0, -1).reduce(member, page)
    const callback = member(owner, path.at(-1) as string)
    // A top-level `const` is no property of the window, so only `eval` can reach it.
    if (typeof callback === 'function') callback.call(owner, data)
    else page.eval(code)
  } catch (error) {
    if (page.reportError) page.reportError(error)
    else console.error(error)
  }
}

/** A plain call needs no `eval`, which a page's security policy may forbid and jsdom may run in another realm. */
function readCall(code: string): { path: string[]; data: unknown } | undefined {
  const [, name, json = ''] = PLAIN_CALL.exec(code) ?? []
  try {
    return name ? { path: name.split('.'), data: JSON.parse(json) } : undefined
  } catch {
    return undefined
  }
}
