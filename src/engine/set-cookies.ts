import { headerValues, listHeaders } from './headers.ts'

/** Each `Set-Cookie` by itself. happy-dom's `forEach` joins them, and React Native has no `getSetCookie`. */
export function setCookiesIn(headers: Headers): string[] {
  return (headers as Partial<Headers>).getSetCookie?.() ?? headerValues(listHeaders(headers), 'set-cookie')
}
