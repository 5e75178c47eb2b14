import type { Undo } from '../runtime/patch.ts'
import { web } from '../runtime/platform.ts'
import { sharedByCopies } from '../runtime/shared.ts'

/**
 * A passthrough often goes out through another source: a DOM emulator's XHR through `node:http`, a polyfill's
 * `fetch` through XHR, Node's `fetch` through a socket. The first source hands the request a ticket, and the
 * second takes it and stands aside. A ticket is good for one request with that method and URL, so whatever else
 * runs in the same context, such as a `load` listener or a redirect, is still seen.
 */
export interface Ticket {
  readonly method: string
  readonly url: string
  taken: boolean
}

interface Address {
  readonly method: string
  readonly url: string
}

/** An `AsyncLocalStorage`. */
export interface TicketStorage {
  getStore(): unknown
  run<Result>(ticket: unknown, callback: () => Result): Result
}

interface Desk {
  current?: Ticket
  storage?: TicketStorage
}

const DESK: unique symbol = Symbol.for('mockloom.onward.1')

/** Calls `send`, which passes `request` on to the transport beneath, so that no other source sees it again. */
export function sendOnward<Result>({ method, url }: Address, send: () => Result): Result {
  const desk = sharedDesk()
  const outer = desk.current
  const ticket: Ticket = { method: method.toUpperCase(), url, taken: false }
  desk.current = ticket
  try {
    return desk.storage ? desk.storage.run(ticket, send) : send()
  } finally {
    desk.current = outer
  }
}

/** The running code's ticket, for a source that learns the request's URL later, perhaps after a `close()`. */
export function currentTicket(): Ticket | undefined {
  const desk = (globalThis as { [DESK]?: Desk })[DESK]
  return desk?.current ?? (desk?.storage?.getStore() as Ticket | undefined)
}

/** Whether another source has seen this request already. Ask once, with the ticket of the call that made it. */
export function takeOnward({ method, url }: Address, ticket: Ticket | undefined = currentTicket()): boolean {
  if (!ticket || ticket.taken || placeOf(ticket.url) !== placeOf(url)) return false
  ticket.taken = ticket.method === method.toUpperCase()
  // A CORS preflight is part of the request that it precedes.
  return ticket.taken || method === 'OPTIONS'
}

/** For the source that watches sockets, which lie beneath all else: it lets tickets follow asynchronous calls. */
export function watchBeneath(storage: TicketStorage): Undo {
  const desk = sharedDesk()
  desk.storage = storage
  return () => void (desk.storage = undefined)
}

/** Whether a request that a source leaves to its transport will be seen at the socket. */
export function isWatchedBeneath(): boolean {
  return sharedDesk().storage !== undefined
}

function sharedDesk(): Desk {
  return sharedByCopies<Desk>(DESK, () => ({}))
}

/** A WebSocket's handshake is an HTTP request to the same place. */
function placeOf(url: string): string {
  const { protocol, host, pathname, search } = new web.URL(url)
  return `${protocol.replace('ws', 'http')}//${host}${pathname}${search}`
}
