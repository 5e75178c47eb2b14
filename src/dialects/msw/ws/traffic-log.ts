import { isBlob } from '../../../engine/http/blobs.ts'
import { toBytes, toText } from '../../../engine/http/bytes.ts'
import { createEvent } from '../../../engine/transport/dom-events.ts'
import { patch, type Undo } from '../../../engine/runtime/patch.ts'
import { realNow } from '../../../engine/runtime/real-time.ts'
import { isBinary } from '../../../match/kind.ts'
import { preview } from '../../../match/preview.ts'
import type { WebSocketClientHandle, WebSocketConnectionData } from './types.ts'

const [BLUE, GREEN, ORANGE] = ['#3b82f6', '#22c55e', '#ff6a33']
const SHOWN_LENGTH = 24

type Side = Pick<WebSocketClientHandle<unknown>, 'send' | 'addEventListener'>

/** Shows a connection, its frames in all four directions and its end in the console. Gives the way to stop. */
export function logTraffic({ client, server }: Pick<WebSocketConnectionData<unknown>, 'client' | 'server'>): Undo {
  const stopper = new AbortController()
  const { signal } = stopper
  const watch = (side: Side, heard: [string, string], sent: [string, string]): Undo => {
    side.addEventListener('message', (event) => printFrame(...heard, event), { signal })
    const send = side.send.bind(side)
    return patch(side, 'send', (data: unknown) => {
      send(data)
      printFrame(...sent, createEvent('MessageEvent', 'message', { data, origin: client.url.href }) as MessageEvent)
    })
  }
  print('▶', BLUE, client.url.href, client)
  client.addEventListener('close', (event) => print('■', BLUE, client.url.href, event), { signal })
  server.addEventListener('error', (event) => print('×', BLUE, client.url.href, event), { signal })
  const undos = [watch(client, ['⬆', GREEN], ['⬇', ORANGE]), watch(server, ['⇣', ORANGE], ['⇡', GREEN])]
  return () => {
    stopper.abort()
    for (const undo of undos.splice(0)) undo()
  }
}

function printFrame(arrow: string, colour: string, event: MessageEvent<unknown>): void {
  print(arrow, colour, summarise(event.data), event)
}

function summarise(data: unknown): string {
  const cut = (text: string): string => (text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text)
  if (typeof data === 'string') return `${cut(data)} ${data.length}`
  if (isBlob(data)) return `Blob ${data.size}`
  if (!isBinary(data)) return cut(preview(data))
  // A character takes at most four bytes.
  const start = toText(toBytes(data).subarray(0, 4 * SHOWN_LENGTH + 4))
  return `ArrayBuffer(${cut(start)}) ${data.byteLength}`
}

function print(mark: string, colour: string, text: string, details: unknown): void {
  const now = new Date(realNow())
  const time = `${now.toTimeString().slice(0, 8)}.${String(now.getMilliseconds()).padStart(3, '0')}`
  // The text goes in as an argument, so that a `%c` in it stays text.
  console.groupCollapsed(`[MSW] ${time} %c${mark}%c %s`, `color:${colour}`, 'color:inherit', text)
  console.log(details)
  console.groupEnd()
}
