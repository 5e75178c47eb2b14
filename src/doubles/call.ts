import { toMatcher } from '../match/create-matcher.ts'
import { deepEqual } from '../match/deep-equal.ts'
import { verdictOf } from '../match/matcher.ts'
import { type CallSite, describeCallSite } from './call-site.ts'
import type { Callable, Members } from './context.ts'
import { type Double, isInstance, startsWith, STATE } from './double.ts'
import { apply } from './intrinsics.ts'
import { listReceived } from './wording.ts'

/** One recorded call. */
export class Call {
  proxy: Double
  thisValue: unknown
  args: unknown[]
  firstArg: unknown
  lastArg: unknown
  callback: Callable | undefined
  returnValue: unknown
  exception: unknown
  callId: number
  errorWithCallStack: CallSite | undefined
  readonly #tick: number

  constructor(double: Double, index: number) {
    const { history } = double[STATE]
    this.proxy = double
    this.thisValue = history.thisValues[index]
    this.args = history.args[index] ?? []
    this.firstArg = this.args[0]
    this.lastArg = this.args[this.args.length - 1]
    this.callback = typeof this.lastArg === 'function' ? (this.lastArg as Callable) : undefined
    this.returnValue = history.returnValues[index]
    this.exception = history.exceptions[index]
    this.callId = history.callIds[index] as number
    this.errorWithCallStack = history.errorsWithCallStack[index]
    this.#tick = history.ticks[index] as number
  }

  get stack(): string {
    const stack = this.errorWithCallStack?.stack
    return typeof stack === 'string' ? stack : ''
  }

  calledOn(expected: unknown): boolean {
    return isSameOrMatches(this.thisValue, expected)
  }

  calledWith(...expected: unknown[]): boolean {
    return startsWith(this.args, expected)
  }

  calledWithExactly(...expected: unknown[]): boolean {
    return expected.length === this.args.length && startsWith(this.args, expected)
  }

  calledWithMatch(...expected: unknown[]): boolean {
    return (
      expected.length <= this.args.length && expected.every((value, index) => toMatcher(value).test(this.args[index]))
    )
  }

  notCalledWith(...expected: unknown[]): boolean {
    return !this.calledWith(...expected)
  }

  notCalledWithMatch(...expected: unknown[]): boolean {
    return !this.calledWithMatch(...expected)
  }

  returned(expected: unknown): boolean {
    return deepEqual(this.returnValue, expected)
  }

  threw(expected?: unknown): boolean {
    if (expected === undefined || !this.exception) return Boolean(this.exception)
    return this.exception === expected || (this.exception as Error).name === expected
  }

  calledWithNew(): boolean {
    return isInstance(this.thisValue, this.proxy)
  }

  calledBefore(other: Call): boolean {
    return this.#callsUntil(other) > 0
  }

  calledAfter(other: Call): boolean {
    return this.#callsUntil(other) < 0
  }

  calledImmediatelyBefore(other: Call): boolean {
    return this.#callsUntil(other) === 1
  }

  calledImmediatelyAfter(other: Call): boolean {
    return this.#callsUntil(other) === -1
  }

  /** Within a sandbox, the calls of other sandboxes do not count. */
  #callsUntil(other: Call): number {
    const isForeign = #tick in other && other.proxy[STATE].context !== this.proxy[STATE].context
    return isForeign ? other.#tick - this.#tick : other.callId - this.callId
  }

  callArg(position: number, ...args: unknown[]): unknown {
    return this.callArgOnWith(position, null, ...args)
  }

  callArgOn(position: number, thisValue: unknown, ...args: unknown[]): unknown {
    return this.callArgOnWith(position, thisValue, ...args)
  }

  callArgWith(position: number, ...args: unknown[]): unknown {
    return this.callArgOnWith(position, null, ...args)
  }

  callArgOnWith(position: number, thisValue: unknown, ...args: unknown[]): unknown {
    const callback = this.args[position]
    if (typeof callback !== 'function') {
      throw new TypeError(`Expected argument at position ${position} to be a Function, but was ${typeof callback}`)
    }
    return apply(callback, thisValue, args)
  }

  throwArg(position: number): never {
    if (position >= this.args.length) {
      throw new TypeError(`Not enough arguments: ${position} required but only ${this.args.length} present`)
    }
    throw this.args[position]
  }

  yield(...args: unknown[]): unknown {
    return this.yieldOn(null, ...args)
  }

  invokeCallback(...args: unknown[]): unknown {
    return this.yieldOn(null, ...args)
  }

  yieldOn(thisValue: unknown, ...args: unknown[]): unknown {
    return apply(firstCallback(this.args) ?? this.#cannotYield(''), thisValue, args)
  }

  yieldTo(property: PropertyKey, ...args: unknown[]): unknown {
    return this.yieldToOn(property, null, ...args)
  }

  yieldToOn(property: PropertyKey, thisValue: unknown, ...args: unknown[]): unknown {
    return apply(callbackIn(this.args, property) ?? this.#cannotYield(` to '${String(property)}'`), thisValue, args)
  }

  #cannotYield(where: string): never {
    const received = listReceived(this.args)
    throw new Error(`${String(this.proxy.displayName)} cannot yield${where} since no callback was passed.${received}`)
  }

  toString(): string {
    const { inspect } = this.proxy[STATE].context.platform
    let text = `${String(this.proxy)}(${this.args.map((value) => inspect(value)).join(', ')})`
    if (this.returnValue !== undefined) text += ` => ${inspect(this.returnValue)}`
    if (this.exception) {
      const { name, message } = this.exception as Error
      text += ` !${name}${message ? `(${message})` : ''}`
    }
    return text + describeCallSite(this.errorWithCallStack)
  }
}

export function isSameOrMatches(actual: unknown, expected: unknown): boolean {
  return verdictOf(expected, actual) ?? actual === expected
}

export function firstCallback(args: readonly unknown[]): Callable | undefined {
  return args.find((value) => typeof value === 'function') as Callable | undefined
}

/** The method of this name on the first argument that has one. */
export function callbackIn(args: readonly unknown[], property: PropertyKey): Callable | undefined {
  const holder = args.find((value) => Boolean(value) && typeof (value as Members)[property] === 'function')
  return (holder as Members | undefined)?.[property] as Callable | undefined
}
