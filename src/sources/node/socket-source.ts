import type { Source } from '../../engine/hub.ts'
import { watchBeneath } from '../../engine/transport/onward.ts'
import { applyAll, type Undo } from '../../engine/runtime/patch.ts'
import { builtin } from './builtins.ts'
import { interceptClientRequests } from './client-requests.ts'
import { interceptDialling } from './dialling.ts'
import { interceptHttp2Streams } from './http2-sessions.ts'
import { Switchboard } from './switchboard.ts'
import { UndiciRequests } from './undici-requests.ts'

/** The rest of the last attachment's undo, which may still be waiting for undici. */
let finishDetaching: Undo | undefined

/** Every HTTP client of Node, caught beneath its own code: it is handed a connection in memory. */
export const socketSource: Source = {
  name: 'socket',
  attach(decide, pin) {
    // Bun and Deno offer Node's modules, but build them on other insides.
    if ('bun' in process.versions || 'deno' in process.versions) return undefined
    finishDetaching?.()
    const tickets = new (builtin('async_hooks').AsyncLocalStorage)()
    const board = new Switchboard(decide, pin)
    const undici = new UndiciRequests(board)
    return applyAll([
      () => {
        const undo = applyAll([
          () => () => board.close(),
          () => undici.listen(),
          () => interceptDialling(board, undici.takeAnnouncement),
          () => interceptHttp2Streams(board, (session) => undici.takeHttp2Caller(session)),
        ])
        // A request that is still in one of undici's queues would otherwise go to the real server.
        return () => undici.whenAllSent((finishDetaching = undo))
      },
      () => () => board.releaseProcess(),
      () => () => tickets.disable(),
      () => watchBeneath(tickets),
      () => interceptClientRequests(board),
    ])
  },
}
