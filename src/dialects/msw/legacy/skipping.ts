import type { Condition } from '../../../engine/rules/rule.ts'
import type { Interpreter } from '../resolver-runner.ts'
import { interpretEither, isMockedResponse } from './resolver.ts'

/** MSW 1's `shouldSkip`, which the user sets, or a response made with `res.once`. */
export class Skipping {
  #isMarked = false
  /** Each gives the handler back to a scope in which `res.once` has spent it. */
  readonly #reinstatements: (() => void)[] = []

  readonly condition: Condition = {
    test: () => !this.#isMarked,
    explain: () => (this.#isMarked ? [{ part: 'shouldSkip', expected: 'false', received: 'true' }] : []),
  }

  readonly interpret: Interpreter = (answer, context, rule) => {
    const { ledger } = context.scope
    if (isMockedResponse(answer) && answer.once) this.#reinstatements.push(() => ledger.reinstate(rule))
    return interpretEither(answer, context, rule)
  }

  /** The scope that is being restored sees to its own ledger. */
  readonly restore = (): void => {
    this.#isMarked = false
    this.#reinstatements.length = 0
  }

  /** Gives the handler `shouldSkip` and `markAsSkipped`. */
  attachTo(handler: object): void {
    const mark = (shouldSkip: boolean = true): void => {
      this.#isMarked = shouldSkip
      if (!shouldSkip) for (const reinstate of this.#reinstatements.splice(0)) reinstate()
    }
    Object.defineProperty(handler, 'shouldSkip', {
      get: () => this.#isMarked || this.#reinstatements.length > 0,
      set: mark,
      configurable: true,
    })
    if (!('markAsSkipped' in handler)) {
      Object.defineProperty(handler, 'markAsSkipped', { value: mark, writable: true, configurable: true })
    }
  }
}
