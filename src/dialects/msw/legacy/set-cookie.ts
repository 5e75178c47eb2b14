export interface CookieOptions {
  domain?: string | undefined
  encode?(value: string): string
  expires?: Date | undefined
  httpOnly?: boolean | undefined
  maxAge?: number | undefined
  path?: string | undefined
  sameSite?: boolean | 'lax' | 'strict' | 'none' | undefined
  secure?: boolean | undefined
}

/** The value of a `Set-Cookie` header. */
export function writeCookie(name: string, value: string, options: CookieOptions = {}): string {
  const { encode = encodeURIComponent, maxAge, domain, path, expires, httpOnly, secure, sameSite } = options
  const policy = sameSite === true ? 'strict' : sameSite
  const parts = [
    `${name}=${encode(value)}`,
    maxAge !== undefined && `Max-Age=${Math.floor(maxAge)}`,
    domain && `Domain=${domain}`,
    path && `Path=${path}`,
    expires && `Expires=${expires.toUTCString()}`,
    httpOnly && 'HttpOnly',
    secure && 'Secure',
    policy && `SameSite=${policy.charAt(0).toUpperCase()}${policy.slice(1).toLowerCase()}`,
  ].filter((part) => typeof part === 'string' && part !== '') as string[]
  const unsafe = name.includes('=') ? name : parts.find((part) => /[;\p{Cc}]/u.test(part))
  if (unsafe !== undefined) {
    throw new TypeError(
      `[mockloom] ctx.cookie cannot write ${JSON.stringify(unsafe)}. Remove any ";" or control character, and any "=" in the name.`,
    )
  }
  return parts.join('; ')
}
