import type { Bytes } from '../../engine/http/bytes.ts'
import type { ChunkSource } from '../../engine/http/chunks.ts'
import { isServerRuntime } from './runtime.ts'
import { queueTask } from '../../engine/transport/dom-events.ts'

const STEPS_PER_TURN = 256
/** A turn for each 64 KiB, as from a socket: the memory of chunks that have been read is freed between turns. */
const BYTES_PER_STEP = 256

/**
 * A mocked `fetch` needs no turn of the event loop, so a loop that polls, or reads an endless stream, would
 * starve the very timer that is to stop it. This makes such a loop wait for a turn now and then.
 */
export class Pacing {
  #steps = 0
  #turn: Promise<void> | undefined

  pace(source: ChunkSource): ChunkSource {
    let lastSize = 0
    return {
      read: async (): Promise<Bytes | undefined> => {
        await this.step(lastSize)
        const chunk = await source.read()
        // A browser's turn is a timer, which a hidden tab runs once a second.
        lastSize = isServerRuntime() ? (chunk?.length ?? 0) : 0
        return chunk
      },
      cancel: (reason) => source.cancel?.(reason),
    }
  }

  /** What to await before the next request or chunk. */
  step(bytesRead: number = 0): Promise<void> | undefined {
    const isFirst = this.#steps === 0
    this.#steps += 1 + bytesRead / BYTES_PER_STEP
    if (isFirst) {
      this.#turn = new Promise((resolve) =>
        queueTask(() => {
          this.#steps = 0
          resolve()
        }),
      )
    }
    return this.#steps > STEPS_PER_TURN ? this.#turn : undefined
  }
}
