import { onBehalfOf } from '../../engine/replies/delay.ts'
import { isResponse, outcomeOf } from '../../engine/http/fetch-response.ts'
import { runFinishers } from '../../engine/resolution.ts'
import type { Ledger } from '../../engine/rules/ledger.ts'
import { andThen, isPromise, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { describeRule } from '../../engine/misses/report.ts'
import { isStreamed, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import type { Rule, RuleContext } from '../../engine/rules/rule.ts'
import { isRecord } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { asInMsw3 } from './client-view.ts'
import { isPassthroughResponse } from './passthrough.ts'

/** Turns what a resolver gave into an outcome. Nothing means that the next handler is asked. */
export type Interpreter = (answer: unknown, context: RuleContext, rule: Rule) => MaybePromise<Outcome | undefined>

export type Finalizer = () => unknown

/** A generator resolver on its way. Its last answer stands once it is done. */
interface Run {
  readonly iterator: Iterator<unknown> | AsyncIterator<unknown>
  readonly finalizers: Finalizer[]
  last?: Outcome
  /** A streamed answer can be sent only once, so a copy is kept to repeat it. */
  spare?: Response
  done?: boolean
  stopWatching?: () => void
}

export const interpretResponse = (answer: unknown, context: RuleContext, { label }: Rule): Outcome | undefined => {
  if (isResponse(answer)) {
    const outcome = isPassthroughResponse(answer) ? PASSTHROUGH : outcomeOf(answer)
    return context.settings.compat === 'msw3' ? asInMsw3(outcome, context.request) : outcome
  }
  if (!answer) return undefined
  const advice =
    typeof answer === 'function'
      ? 'Pass `reply(…)` or `sequence(…)` itself as the resolver'
      : 'Wrap it in `HttpResponse.json(…)`'
  throw new TypeError(`[mockloom] The resolver of ${label} returned ${preview(answer)}, not a Response. ${advice}.`)
}

/** So many calls of one resolver that are all still waiting suggest that each has made the next. */
const SUSPICIOUSLY_MANY = 5000

/** Calls one handler's resolver, and keeps a generator's place in each scope. */
export class ResolverRunner {
  readonly #interpret: Interpreter
  readonly #onUsed: (used: boolean) => void
  #runs: WeakMap<Ledger, Run> | undefined
  #waiting = 0

  constructor(interpret: Interpreter, onUsed: (used: boolean) => void) {
    this.#interpret = interpret
    this.#onUsed = onUsed
  }

  /** `call` runs the resolver, and gives it this `finalize`. */
  answer(
    rule: Rule,
    context: RuleContext,
    call: (finalize: (callback: Finalizer) => void) => unknown,
  ): MaybePromise<Outcome | undefined> {
    this.#onUsed(true)
    const running = this.#runIn(context.scope.ledger)
    if (running) return this.#step(running, rule, context)

    let started: Run | undefined
    const finalize = (callback: Finalizer): void => {
      if (started && !started.done) {
        const { finalizers } = started
        finalizers.push(callback)
        // A reset abandons the generator, so its end never comes.
        started.stopWatching ??= context.scope.onReset(() => void runFinishers(finalizers))
      } else {
        context.finishOnAbort()
        context.onFinish(callback)
      }
    }
    const result = catchResponse(context, () => call(finalize))
    if (isPromise(result)) this.#watchForLoop(result, rule)
    return andThen(result, (answer) => {
      const iterator = iteratorOf(answer)
      if (!iterator) return this.#interpret(answer, context, rule)
      const { ledger } = context.scope
      started = { iterator, finalizers: [] }
      ;(this.#runs ??= new WeakMap()).set(ledger, started)
      ledger.advance(this)
      return this.#step(started, rule, context)
    })
  }

  #watchForLoop(result: Promise<unknown>, rule: Rule): void {
    const settled = (): number => this.#waiting--
    result.then(settled, settled)
    if (++this.#waiting !== SUSPICIOUSLY_MANY) return
    console.warn(
      `[mockloom] ${SUSPICIOUSLY_MANY} requests are waiting in ${describeRule(rule)}. If its resolver calls ` +
        '`fetch(request)`, it is answering itself without end. Write `fetch(bypass(request))`.',
    )
  }

  /** A ledger that has been reset counts from 0 again, which starts the generator afresh. */
  #runIn(ledger: Ledger): Run | undefined {
    const run = this.#runs?.get(ledger)
    if (!run || ledger.advance(this) > 0) return run
    this.#runs?.delete(ledger)
    return undefined
  }

  #step(run: Run, rule: Rule, context: RuleContext): MaybePromise<Outcome | undefined> {
    if (run.done) return repeat(run)
    // `once` covers a generator's whole run, so the use is taken only at its end.
    const holdsUse = rule.uses === 1 && rule.expectedUses === undefined
    if (holdsUse) context.release()
    this.#onUsed(false)
    return andThen(
      catchResponse(context, () => run.iterator.next()),
      (result) => {
        const { done, value } = isResponse(result)
          ? { done: true, value: result }
          : (result as IteratorResult<unknown, unknown>)
        if (done && !run.done) {
          run.done = true
          this.#onUsed(true)
          if (holdsUse) void context.scope.ledger.claim(rule)
          run.stopWatching?.()
          for (const finalizer of run.finalizers) context.onFinish(finalizer)
        }
        return andThen(value, (answer) => (!answer && done ? repeat(run) : this.#remember(run, answer, rule, context)))
      },
    )
  }

  #remember(run: Run, answer: unknown, rule: Rule, context: RuleContext): MaybePromise<Outcome | undefined> {
    const spare = isResponse(answer) && !answer.bodyUsed ? answer.clone() : undefined
    return andThen(this.#interpret(answer, context, rule), (outcome) => {
      const isStream = outcome?.type === 'response' && isStreamed(outcome.response.body)
      if (outcome) Object.assign(run, { last: outcome, spare: isStream ? spare : undefined })
      return outcome
    })
  }
}

function repeat({ last, spare }: Run): Outcome | undefined {
  if (spare) return outcomeOf(spare.clone())
  return last?.type === 'response' ? { ...last, response: { ...last.response, ready: undefined } } : last
}

/** A `Response` that a resolver throws counts as its answer. */
function catchResponse({ request }: RuleContext, work: () => unknown): MaybePromise<unknown> {
  try {
    const result = onBehalfOf(request, work)
    return isPromise(result) ? Promise.resolve(result).catch(responseOrThrow) : result
  } catch (error) {
    return responseOrThrow(error)
  }
}

function responseOrThrow(thrown: unknown): Response {
  if (isResponse(thrown)) return thrown
  throw thrown
}

/** An array of plain data is left to be refused as an answer. */
function iteratorOf(value: unknown): Run['iterator'] | undefined {
  if (Array.isArray(value)) return value.some(isResponse) ? value.values() : undefined
  const given = value as Partial<Iterator<unknown> & Iterable<unknown> & AsyncIterable<unknown>> | null | undefined
  if (typeof given?.next === 'function') return given as Run['iterator']
  if (!given || isResponse(value) || !isRecord(value)) return undefined
  return given[Symbol.iterator]?.() ?? given[Symbol.asyncIterator]?.()
}
