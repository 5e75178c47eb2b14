import { builtinModule } from '../../../engine/runtime/platform.ts'
import type { WebSocketClientHandle } from './types.ts'

type Client = WebSocketClientHandle<unknown>

type Note =
  | { type: 'hello' }
  | { type: 'joined'; id: string; url: string }
  | { type: 'left'; id: string }
  | { type: 'send'; id: string; data: unknown }
  | { type: 'close'; id: string; code?: number; reason?: string }

export interface Roster {
  add(client: Client): void
}

/** Keeps `clients` current. In a browser it also lists the clients of the same link in the origin's other tabs. */
export function createRoster(clients: Set<Client>, linkName: string): Roster {
  const own = new Map<string, Client>()
  // Node's channel would reach other test files' threads, and keep the process alive.
  const inBrowser = typeof document !== 'undefined' && typeof BroadcastChannel === 'function' && !builtinModule('os')
  const channel = inBrowser ? new BroadcastChannel(`mockloom.websocket.1 ${linkName}`) : undefined
  const post = (note: Note): void => channel?.postMessage(note)
  const introduce = ({ id, url }: Client): void => post({ type: 'joined', id, url: url.href })
  const remote = new Map<string, Client>()

  if (channel) {
    channel.onmessage = ({ data: note }: MessageEvent<Note>) => {
      if (note.type === 'hello') own.forEach(introduce)
      else if (note.type === 'send') own.get(note.id)?.send(note.data)
      else if (note.type === 'close') own.get(note.id)?.close(note.code, note.reason)
      else if (note.type === 'left') {
        clients.delete(remote.get(note.id) as Client)
        remote.delete(note.id)
      } else if (!remote.has(note.id) && !own.has(note.id)) {
        const client = remoteClient(note.id, note.url, post)
        remote.set(note.id, client)
        clients.add(client)
      }
    }
    addEventListener('pagehide', () => own.forEach(({ id }) => post({ type: 'left', id })))
    post({ type: 'hello' })
  }

  return {
    add(client) {
      if (own.has(client.id)) return
      own.set(client.id, client)
      client.addEventListener('close', () => {
        own.delete(client.id)
        clients.delete(client)
        post({ type: 'left', id: client.id })
      })
      // As in MSW, a broadcast from the `connection` listener itself goes to the earlier clients only.
      void Promise.resolve().then(() => {
        if (!own.has(client.id)) return
        clients.add(client)
        introduce(client)
      })
    },
  }
}

function remoteClient(id: string, url: string, post: (note: Note) => void): Client {
  return {
    id,
    url: new URL(url),
    send: (data) => post({ type: 'send', id, data }),
    close: (code, reason) => post({ type: 'close', id, code, reason }),
    addEventListener(): void {},
    removeEventListener(): void {},
  }
}
