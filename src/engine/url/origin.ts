import { pageUrl } from '../runtime/platform.ts'

/** As `URL.origin`, but for a scheme of an app's own, whose origin would be "null". */
export function originOf(url: URL): string {
  const { origin } = url
  return origin === 'null' ? `${url.protocol}//${url.host}` : origin
}

/** Whether there is a page, and it is at this origin or at its twin for WebSockets. */
export function isPageOrigin(origin: string): boolean {
  return `${pageUrl()}/`.startsWith(`${origin.replace(/^ws/, 'http')}/`)
}
