// Finds the page that answers for a client. All that is kept here can be worked out again after the worker is stopped.
import { type Guest, LOCK_PREFIX } from '../protocol.ts'
import { Line } from './line.ts'
import { type Client, worker } from './scope.ts'

/** A page that is paused in a debugger must not hold up other tabs' frames for ever. */
const ROLL_CALL_MS = 10_000
/** A page's lock goes a moment before the page does. */
const CLOSING_MS = 1000

type Owner = Line | null

const lines = new Map<string, Line>()
/** Each Web Worker's creator, as seen when its script was fetched. */
const creators = new Map<string, string>()
let owners = new Map<string, Owner | Promise<Owner>>()

/** `null` when nobody mocks for this client. Only a client's first request has to wait for the answer. */
export function ownerOf(clientId: string): Owner | Promise<Owner> {
  // Chromium names no client for a nested Web Worker, or for one that is older than the Service Worker.
  if (!clientId) return soleOwner()
  const cache = owners
  const known = cache.get(clientId)
  if (known !== undefined) return known
  const search = findOwner(clientId).then(
    (owner) => (cache.set(clientId, owner), owner),
    () => (cache.delete(clientId), null),
  )
  cache.set(clientId, search)
  return search
}

export function noteWebWorker(clientId: string, creatorId: string): void {
  creators.set(clientId, creatorId)
  // At once, so that its page has adopted it before this worker is stopped.
  void ownerOf(clientId)
}

/** A page has started or stopped mocking. */
export function forgetOwners(): void {
  owners = new Map()
  for (const clientId of creators.keys()) void ownerOf(clientId)
}

async function findOwner(id: string): Promise<Owner> {
  const creator = creators.get(id)
  if (creator) return adopt(await ownerOf(creator), { id, url: '', isFrame: false })
  const pages = await mockingPages()
  const own = pages.get(id)
  if (own || pages.size === 0) return own ?? null
  const client = await startedClient(id)
  if (!client) return null
  const guest = { id, url: client.url, isFrame: client.type === 'window' }
  if (guest.isFrame) return client.frameType === 'nested' ? callRoll(pages, guest) : null
  return adopt((await callRoll(pages, guest)) ?? (await soleOwner()), guest)
}

function adopt(owner: Owner, guest: Guest): Owner {
  owner?.tell(0, { type: 'adopt', guest })
  return owner
}

/** Firefox gives a Web Worker only once its imports have loaded, and they may be what waits for this answer. */
function startedClient(id: string): Promise<Client | undefined> {
  return new Promise((resolve, reject) => {
    worker.clients.get(id).then(resolve, reject)
    setTimeout(reject, ROLL_CALL_MS)
  })
}

async function mockingPages(): Promise<Map<string, Line>> {
  const pages = new Map<string, Line>()
  for (const { name = '' } of (await navigator.locks.query()).held ?? []) {
    const [prefix, clientId = ''] = name.split(' ')
    const page = prefix === LOCK_PREFIX ? await worker.clients.get(clientId) : undefined
    if (page) pages.set(clientId, lines.get(name) ?? openLine(page, name))
  }
  return pages
}

function openLine(page: Client, lock: string): Line {
  const line = new Line(page)
  lines.set(lock, line)
  void navigator.locks.request(lock, () => {
    lines.delete(lock)
    forgetOwners()
    abandonOnceGone(page, line)
  })
  return line
}

/** A page that has only stopped mocking still answers the requests that it has taken. */
function abandonOnceGone(page: Client, line: Line): void {
  const check = (alive: Client | undefined): void => {
    if (!alive) line.abandon()
    else if (line.isWaiting) abandonOnceGone(page, line)
  }
  setTimeout(() => void worker.clients.get(page.id).then(check), CLOSING_MS)
}

/** A worker cannot see which page contains a frame, so it asks them all. The nearest one wins. */
function callRoll(pages: Map<string, Line>, guest: Guest): Promise<Owner> {
  return new Promise((resolve) => {
    let nearest: { line: Owner; depth: number } = { line: null, depth: Infinity }
    const finish = (): void => resolve(nearest.line)
    const replies = [...pages.values()].map(async (line) => {
      const reply = await line.ask(line.nextId(), { type: 'roll-call', guest })
      const depth = (reply.type === 'claim' ? reply.depth : undefined) ?? Infinity
      if (depth < nearest.depth) nearest = { line, depth }
      if (depth === 1) finish()
    })
    void Promise.all(replies).then(finish)
    setTimeout(finish, ROLL_CALL_MS)
  })
}

/** A Web Worker that nobody saw being made still belongs to some window, so it is enough that they all agree. */
async function soleOwner(): Promise<Owner> {
  const windows = await worker.clients.matchAll({ includeUncontrolled: true })
  const [first = null, ...rest] = await Promise.all(windows.map(async ({ id }) => ownerOf(id)))
  return rest.every((owner) => owner === first) ? first : null
}
