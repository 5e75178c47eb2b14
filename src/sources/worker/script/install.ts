import { type Call, type Greeting, PROTOCOL } from '../protocol.ts'
import { forgetOwners, noteWebWorker, ownerOf } from './owners.ts'
import { sendOn } from './real-network.ts'
import { relay } from './relay.ts'
import { type FetchEvent, worker } from './scope.ts'

/** Makes this Service Worker hand each request to the page that mocks for its client. */
export function installRelay(): void {
  worker.addEventListener('install', () => void worker.skipWaiting())
  worker.addEventListener('fetch', onFetch)
  worker.addEventListener('message', (event) => {
    const call = (event.data as Partial<Call> | null)?.mockloom
    if (call === undefined) return
    event.stopImmediatePropagation()
    const greeting: Greeting = { protocol: PROTOCOL, clientId: event.source.id }
    const greet = (): void => event.ports[0]?.postMessage(greeting)
    if (call !== 'start') return greet()
    forgetOwners()
    // On every start, not once on activation: a hard reload leaves the page uncontrolled.
    event.waitUntil(worker.clients.claim().then(greet, greet))
  })
}

function onFetch(event: FetchEvent): void {
  const { request, clientId, resultingClientId } = event
  // An untrusted event is our own, on its way to the app's listeners.
  if (!event.isTrusted || request.mode === 'navigate') return
  // What the browser fetches for itself, such as an icon, has no client.
  if (!clientId && request.destination) return
  // Developer tools make these, and `fetch` would refuse them.
  if (request.cache === 'only-if-cached' && request.mode !== 'same-origin') return
  if (resultingClientId && resultingClientId !== clientId) noteWebWorker(resultingClientId, clientId)

  const owner = ownerOf(clientId)
  if (owner === null) return
  event.respondWith(
    owner instanceof Promise ? owner.then((line) => (line ? relay(event, line) : sendOn(event))) : relay(event, owner),
  )
}
