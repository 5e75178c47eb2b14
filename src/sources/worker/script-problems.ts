import { BYPASS_MARK } from '../../engine/http/markers.ts'

/** The advice that most problems with the script share. */
export const COPY_ADVICE = 'Run `npx mockloom init <public folder>`'

// Taken at load: while the worker starts, the page's `fetch` is patched, and this request is none of the journal's business.
const { fetch } = globalThis

export function scriptError(url: string, problem: string, cause?: unknown): Error {
  return new Error(`[mockloom] The worker script ${url} ${problem}`, { cause })
}

/** Browsers word these failures differently, or not at all, so we ask the server ourselves. */
export async function findScriptProblem(url: string, scope: string): Promise<string | undefined> {
  const response = await fetch(url, { cache: 'no-store', headers: { accept: BYPASS_MARK } }).catch(() => {})
  if (!response) return undefined
  const type = response.headers.get('content-type') ?? 'unset'
  const copy = `${COPY_ADVICE}, or set \`serviceWorker.url\`.`
  if (!response.ok) return `is missing (status ${response.status}). ${copy}`
  if (response.redirected) return `redirects to ${response.url}. Serve it without a redirect.`
  if (type.includes('html')) return `has the MIME type ${type}, so the server's fallback page stands in for it. ${copy}`
  if (!/(java|ecma)script/i.test(type)) return `has the MIME type ${type}. Serve it as text/javascript.`
  const widest = new URL(response.headers.get('service-worker-allowed') ?? './', url).href
  if (!scope.startsWith(widest)) {
    return `may not have the scope ${scope}. Move it up, or serve it with the header \`Service-Worker-Allowed: /\`.`
  }
  if ((await response.text()).includes('INTEGRITY_CHECKSUM')) return `is MSW's. ${COPY_ADVICE} to replace it.`
  return undefined
}
