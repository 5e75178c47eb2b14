import { callbackIn, firstCallback } from './call.ts'
import type { Callable } from './context.ts'
import { type Double, STATE } from './double.ts'
import { apply } from './intrinsics.ts'
import { joinValues, listReceived } from './wording.ts'

/**
 * The ways to answer a call, strongest first. In Sinon a new behaviour does not simply replace the old:
 * it displaces some (see behavior-setters.ts), and the strongest of those that remain answers.
 */
export const PRECEDENCE = [
  'throw',
  'throwMade',
  'returnArg',
  'returnThis',
  'throwArg',
  'fake',
  'resolveArg',
  'resolveThis',
  'promise',
  'through',
  'throughWithNew',
  'value',
] as const

export type AnswerKind = (typeof PRECEDENCE)[number]

export type Answer = (thisValue: unknown, args: unknown[]) => unknown

/** Where a stub finds the callback that it calls before it answers. */
export type CallbackPlace =
  | { readonly at: 'first' | 'last' }
  | { readonly at: 'index'; readonly index: number }
  | { readonly at: 'property'; readonly property: PropertyKey }

export interface CallbackPlan {
  readonly place: CallbackPlace
  readonly thisValue: unknown
  readonly args: unknown[]
  readonly async: boolean
}

/** What a stub does: by default, or on the call that `onCall` names. */
export class Behavior {
  readonly stub: Double
  answers: Partial<Record<AnswerKind, Answer>> = {}
  callback: CallbackPlan | undefined = undefined
  #winner: Answer | undefined = undefined

  constructor(stub: Double) {
    this.stub = stub
  }

  /** Drops the answers that are displaced, and adds one if `kind` is given. */
  update(displaced: readonly AnswerKind[], kind?: AnswerKind, answer?: Answer): void {
    const { answers } = this
    for (const other of displaced) if (answers[other]) answers[other] = undefined
    if (kind) answers[kind] = answer
    this.#winner = answers[PRECEDENCE.find((candidate) => answers[candidate]) ?? 'value']
  }

  /** Whether this takes the place of the default on its call. As in Sinon, calling through alone does not. */
  isPresent(): boolean {
    const { answers } = this
    return Boolean(this.callback) || PRECEDENCE.some((kind) => answers[kind] && !kind.startsWith('through'))
  }

  invoke(thisValue: unknown, args: unknown[]): unknown {
    const yielded = this.callback && this.#callBack(this.callback, args)
    const winner = this.#winner
    if (!winner) return yielded
    const result = winner(thisValue, args)
    return result === undefined && winner === this.answers.value ? yielded : result
  }

  #callBack(plan: CallbackPlan, args: unknown[]): unknown {
    const callback = findCallback(plan.place, args, this.stub)
    if (!plan.async) return apply(callback, plan.thisValue, plan.args)
    this.stub[STATE].context.platform.defer(() => void apply(callback, plan.thisValue, plan.args))
    return undefined
  }
}

export function argumentAt(args: unknown[], index: number, behaviorName: string): unknown {
  if (index >= args.length) {
    throw new TypeError(`${behaviorName} failed: ${index + 1} arguments required but only ${args.length} present`)
  }
  return args[index]
}

function findCallback(place: CallbackPlace, args: unknown[], stub: Double): Callable {
  const missing = (reason: string): never => {
    throw new TypeError(`${String(stub.displayName)} expected to yield${reason}.${listReceived(args)}`)
  }
  switch (place.at) {
    case 'first':
    case 'last':
      return firstCallback(place.at === 'first' ? args : args.toReversed()) ?? missing(', but no callback was passed')
    case 'property':
      return (
        callbackIn(args, place.property) ??
        missing(` to '${String(place.property)}', but no object with such a property was passed`)
      )
    case 'index': {
      const found = argumentAt(args, place.index, 'callsArg')
      if (typeof found === 'function') return found as Callable
      const shown = found === undefined || found === null ? String(found) : joinValues([found])
      throw new TypeError(`argument at index ${place.index} is not a function: ${shown}`)
    }
  }
}
