const CREDENTIAL_HEADER =
  /^(set-)?cookie$|authorization|(^|[-_])(auth|token|secret|password|session|signature|csrf|xsrf|key|apikey|scope)([-_]|$)/i

export const MASK = '••••••'

export function isCredentialHeader(name: string): boolean {
  return CREDENTIAL_HEADER.test(name)
}

/** A header's value as it may be shown. The scheme and the names of cookies stay, as they are often the mistake. */
export function maskHeader(name: string, value: string): string {
  if (!isCredentialHeader(name)) return value
  if (/^cookie$/i.test(name)) return value.replace(/(^|;\s*)([^=;]*=)?[^;]*/g, `$1$2${MASK}`)
  if (/^set-cookie$/i.test(name)) return value.replace(/^([^=;]*=)?[^;]*/, `$1${MASK}`)
  return (/^(Basic|Bearer|Digest|Token|Negotiate|OAuth|DPoP|AWS4-[\w-]+) /i.exec(value)?.[0] ?? '') + MASK
}
