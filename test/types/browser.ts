import { HttpResponse, jsonp, type Network, reply, setupWorker as fromRoot } from 'mockloom'
import { type SetupWorker, setupWorker, type StartOptions } from 'mockloom/browser'
import { setupServer } from 'mockloom/native'

const slot = jsonp<{ id: string }, { ad: string }>('/slots/:id', ({ params }) => HttpResponse.json({ ad: params.id }), {
  callbackParam: 'cb',
  once: true,
})
// @ts-expect-error The body is not the declared one.
jsonp<never, { ad: string }>('/slot', () => HttpResponse.json({ ad: 1 }))

const worker: SetupWorker = setupWorker(slot, jsonp('/slot', reply({ ad: 1 })))
const networks: Network[] = [worker, fromRoot(), setupServer(slot)]

const options: StartOptions = {
  mode: 'patch',
  quiet: true,
  serviceWorker: { url: '/worker.js', options: { scope: '/' } },
  findWorker: (scriptUrl, wanted) => scriptUrl === wanted,
  onUnhandledRequest: (request, print) => print.warning(),
}
const registration: Promise<ServiceWorkerRegistration | undefined> = worker.start(options)
// @ts-expect-error There is no such mode.
worker.start({ mode: 'worker' })
// @ts-expect-error A worker starts; a server listens.
worker.listen()
