import timers from 'node:timers'
import type { Decide } from '../engine/hub.ts'
import { isPromise } from '../engine/runtime/maybe-async.ts'

// Taken at load, before a test can fake it.
const { setImmediate: afterThisTurn } = timers

export interface AnswerBatches {
  readonly decide: Decide
  /** Settles once the answers that are being held have been handed to their sockets. */
  sent(): Promise<void>
}

/**
 * Holds the answers to requests that arrive together until the event loop has read them all. Matching all and then
 * writing all takes much less processor time than taking turns, and a lone request waits for nothing.
 */
export function batchAnswers(next: Decide): AnswerBatches {
  let turn: Promise<void> | undefined
  const endOfTurn = (): Promise<void> =>
    (turn ??= new Promise((resolve) => {
      afterThisTurn(() => {
        turn = undefined
        resolve()
      })
    }))
  return {
    decide(request) {
      const outcome = next(request)
      return isPromise(outcome) ? outcome : endOfTurn().then(() => outcome)
    },
    sent: () => new Promise((resolve) => afterThisTurn(resolve)),
  }
}
