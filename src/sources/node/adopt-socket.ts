import type { Socket } from 'node:net'
import { web } from '../../engine/runtime/platform.ts'
import { systemError } from '../../engine/transport/system-errors.ts'
import type { Connection } from './connection.ts'
import { MemorySocket } from './memory-socket.ts'
import type { Switchboard } from './switchboard.ts'

type Callback = (error?: Error | null) => void

/** Where the bytes for a socket's reader go. Each adoption puts itself in front of it, and leaves a new one. */
interface Outlet {
  push(chunk: Buffer | null): boolean
}

/** A socket that was busy at `close()` stays adopted, and the next attachment may be another copy's. */
const OUTLET: unique symbol = Symbol.for('mockloom.outlet.1')

/**
 * Steps between undici and a real socket that it has already: one that it pooled before `listen()`, or one
 * from a connector of the user's own. What undici writes then goes to a connection in memory, and the
 * socket's real traffic serves that connection's passthroughs.
 */
export function adoptSocket(board: Switchboard, socket: Socket, origin: string): Connection {
  const write = socket._write.bind(socket)
  const read = socket._read.bind(socket)
  const inlet = (socket as { [OUTLET]?: Outlet })[OUTLET] ?? socket
  const outlet: Outlet = { push: inlet.push.bind(inlet) }
  const [wire, network] = MemorySocket.pair()
  wire.real = socket

  let dialled = false
  const connection = board.open({
    origin: new web.URL(origin).origin,
    front: socket,
    dial() {
      const usable = !dialled && !wire.destroyed
      dialled = true
      return usable ? Promise.resolve(wire) : Promise.reject(systemError('reset', origin))
    },
  })
  const { client } = connection
  board.alias(socket, connection)

  Object.assign(socket, {
    _write: (chunk: Buffer, encoding: BufferEncoding, callback: Callback) => client.write(chunk, encoding, callback),
    _writev: null,
    _read: () => client.resume(),
    [OUTLET]: outlet,
  })
  Object.assign(inlet, {
    push(chunk: Buffer | null): boolean {
      if (chunk) return network.writable && network.write(chunk)
      network.end()
      connection.retire()
      return false
    },
  })
  client.on('data', (chunk: Buffer) => outlet.push(chunk) || client.pause())
  client.on('end', () => outlet.push(null))
  client.on('error', (error) => socket.destroy(error))
  client.on('close', () => client.readableEnded || socket.destroy())
  socket.once('close', () => {
    client.destroy()
    wire.destroy()
  })

  network.on('data', (chunk: Buffer) => {
    network.pause()
    write(chunk, 'buffer' as BufferEncoding, () => network.resume())
  })
  network.on('drain', () => read(0))
  wire.once('close', () => connection.retire())
  read(0)
  return connection
}
