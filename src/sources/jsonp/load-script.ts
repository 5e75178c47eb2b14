import { toText } from '../../engine/bytes.ts'
import { queueTask } from '../../engine/dom-events.ts'
import { headerValue } from '../../engine/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { isStreamed } from '../../engine/outcome.ts'
import { web } from '../../engine/platform.ts'
import { RequestBody } from '../../engine/request-body.ts'
import { IncomingRequest } from '../../engine/request.ts'

const MAX_REDIRECTS = 20
const PLAIN_CALL = /^(?:\/\*\*\/)?([\w$.]+)\(([^]*)\);?\s*$/

type Page = typeof globalThis

/** Does for a held script what the browser would. `release` gives it its real `src`. */
export async function loadScript(
  script: HTMLScriptElement,
  url: URL,
  decide: Decide,
  release: () => void,
  redirects: number = 0,
): Promise<void> {
  const page = (script.ownerDocument.defaultView ?? globalThis) as Page
  const fire = (type: 'load' | 'error'): void => void script.dispatchEvent(new page.Event(type))
  const fail = (): void => queueTask(() => fire('error'))
  const settings = { destination: 'script', mode: 'no-cors', credentials: 'include' } as const
  const headers = [['accept', '*/*']] as const
  const outcome = await decide(new IncomingRequest({ method: 'GET', url, headers, settings, native: script }))

  if (outcome.type === 'passthrough') {
    const { watcher } = outcome
    // A page learns neither the status nor the body of a script.
    script.addEventListener('load', () => watcher?.respond({ status: 0, headers: [] }).end(), { once: true })
    script.addEventListener('error', () => watcher?.fail(new Error('The script did not load.')), { once: true })
    return release()
  }
  if (outcome.type !== 'response') return outcome.type === 'fault' && outcome.kind === 'hang' ? undefined : fail()

  try {
    const { status, body } = outcome.response
    const code = toText(isStreamed(body) ? await new RequestBody(body).load() : (body ?? ''))
    const location = status >= 300 && status < 400 ? headerValue(outcome.response.headers, 'location') : undefined
    if (location !== undefined && redirects < MAX_REDIRECTS) {
      const next = new web.URL(location, url)
      const setSource = (): void => page.Element.prototype.setAttribute.call(script, 'src', next.href)
      return await loadScript(script, next, decide, setSource, redirects + 1)
    }
    if (status >= 300) return fail()
    queueTask(() => {
      run(code, page)
      fire('load')
    })
  } catch {
    fail()
  }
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
