/** Holds a stack that is only written out, which is the costly part, when something reads it. */
export interface CallSite {
  readonly stack?: unknown
}

const captureStackTrace = Error.captureStackTrace as typeof Error.captureStackTrace | undefined

/** A hardened realm freezes `Error`. */
const canLimit = Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')?.writable === true

/** Notes who called `callee`. */
export function captureCallSite(callee: (...args: never[]) => unknown): CallSite {
  const site = {}
  if (!captureStackTrace) return site
  const limit = Error.stackTraceLimit
  if (canLimit) Error.stackTraceLimit = 1
  captureStackTrace(site, callee)
  if (canLimit) Error.stackTraceLimit = limit
  return site
}

/** ` at save (cart.js:12:3)`, or nothing when the place is unknown. */
export function describeCallSite(site: CallSite | undefined): string {
  const frame = typeof site?.stack === 'string' ? /^\s+at (.+)$|^@?(.*:\d+:\d+)$/m.exec(site.stack) : null
  return frame ? ` at ${frame[1] ?? frame[2]}` : ''
}
