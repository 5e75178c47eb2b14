import type { Handling } from '../../engine/decision.ts'
import { isPromise, runSteps, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome } from '../../engine/outcome.ts'

/** The same handling, but a request that is still waiting for its resolver fails when `interrupts` are called. */
export function interruptible(handling: Handling, interrupts: Set<() => void>, onAnswer: () => void): Handling {
  return {
    *answer(): Steps<Outcome | undefined> {
      let answer = runSteps(handling.answer())
      if (isPromise(answer)) {
        const pending = answer
        answer = new Promise((resolve, reject) => {
          const interrupt = (): void => resolve(failWith(new DOMException('The story has changed.', 'AbortError')))
          interrupts.add(interrupt)
          void pending.then(resolve, reject).finally(() => interrupts.delete(interrupt))
        })
      }
      const outcome = yield* settle(answer)
      onAnswer()
      return outcome
    },
    miss: () => handling.miss(),
    conclude: (outcome) => handling.conclude(outcome),
    withdraw: () => handling.withdraw(),
  }
}
