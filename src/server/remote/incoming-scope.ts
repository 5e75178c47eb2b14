import { AsyncLocalStorage } from 'node:async_hooks'
import type { EventEmitter } from 'node:events'
import type { IncomingHttpHeaders } from 'node:http'
import { type AddressInfo, Server } from 'node:net'
import { parseCookieHeader } from '../../engine/http/cookies.ts'
import { SCOPE_COOKIE, SCOPE_HEADER } from '../../engine/http/markers.ts'
import { patch } from '../../engine/runtime/patch.ts'

/** The events by which the servers of `http`, `https` and `http2` hand out a request. */
const REQUEST_EVENTS = new Set<unknown>(['request', 'checkContinue', 'checkExpectation', 'upgrade', 'stream'])

/** What the servers of this process know about the code that is running. */
export interface IncomingScopes {
  /** The scope value of the incoming request that led here. */
  current(): string | undefined
  /** Whether a scoped request has come in at this port. */
  isOwnPort(port: number): boolean
}

/** Makes the scope of each incoming request follow it through all that it causes, for the rest of the process's life. */
export function followIncomingScopes(): IncomingScopes {
  const storage = new AsyncLocalStorage<string | undefined>()
  const ownPorts = new Set<number | undefined>()
  const seen = new WeakSet<Server>()
  const inherited = Object.getPrototypeOf(Server.prototype) as EventEmitter
  const patched = Object.hasOwn(Server.prototype, 'emit') ? Server.prototype.emit : undefined

  /** A stream's events come from its connection, whose context knows nothing of this request. */
  function keepScope(stream: unknown, scope: string): void {
    const { emit } = stream as Partial<EventEmitter>
    if (typeof emit !== 'function') return
    patch(stream as EventEmitter, 'emit', function (this: EventEmitter, ...event: [string]): boolean {
      return storage.run(scope, () => emit.apply(this, event))
    })
  }

  patch(Server.prototype, 'emit', function (this: Server, ...event: [string, ...unknown[]]): boolean {
    // Looked up each time, since loading `node:domain` replaces it.
    const emit = (): boolean => Reflect.apply(patched ?? inherited.emit, this, event) as boolean
    const [name, first, second] = event
    if (!REQUEST_EVENTS.has(name)) return emit()
    const headers = name === 'stream' ? second : (first as { headers?: unknown } | undefined)?.headers
    if (typeof headers !== 'object' || headers === null) return emit()
    const scope = scopeIn(headers as IncomingHttpHeaders)
    if (scope !== undefined) {
      keepScope(first, scope)
      if (name !== 'stream') keepScope(second ?? {}, scope)
      if (!seen.has(this)) ownPorts.add((this.address() as Partial<AddressInfo> | null)?.port)
      seen.add(this)
    }
    // Even with no scope, so that a request never inherits that of an earlier one on its connection.
    return storage.run(scope, emit)
  })
  return { current: () => storage.getStore(), isOwnPort: (port) => ownPorts.has(port) }
}

function scopeIn({ [SCOPE_HEADER]: header, cookie }: IncomingHttpHeaders): string | undefined {
  if (header !== undefined) return String(header)
  return cookie?.includes(SCOPE_COOKIE) ? parseCookieHeader(cookie)[SCOPE_COOKIE] : undefined
}
