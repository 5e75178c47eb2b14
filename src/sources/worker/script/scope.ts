// The compiler's DOM library and its worker library exclude each other, so this is the part of the second that we use.

export interface Client {
  readonly id: string
  readonly url: string
  readonly type: 'window' | 'worker' | 'sharedworker'
  readonly frameType: 'top-level' | 'auxiliary' | 'nested' | 'none'
  postMessage(message: unknown, transfer: Transferable[]): void
}

interface ExtendableEvent extends Event {
  waitUntil(work: Promise<unknown>): void
}

export interface FetchEvent extends ExtendableEvent {
  readonly request: Request
  readonly clientId: string
  readonly resultingClientId: string
  readonly preloadResponse: Promise<unknown>
  respondWith(response: Response | Promise<Response>): void
}

interface Events {
  install: ExtendableEvent
  fetch: FetchEvent
  message: ExtendableEvent & { readonly data: unknown; readonly source: Client; readonly ports: MessagePort[] }
}

interface WorkerScope {
  readonly FetchEvent: new (type: 'fetch', init: { request: Request; clientId: string }) => FetchEvent
  readonly clients: {
    get(id: string): Promise<Client | undefined>
    matchAll(options: { includeUncontrolled: boolean }): Promise<Client[]>
    claim(): Promise<void>
  }
  skipWaiting(): Promise<void>
  addEventListener<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void
  dispatchEvent(event: Event): boolean
}

export const worker: WorkerScope = globalThis as unknown as WorkerScope
