import { type AnswerKind, argumentAt, type Behavior, type CallbackPlace, PRECEDENCE } from './behavior.ts'
import type { Callable } from './context.ts'
import { STATE } from './double.ts'
import { apply, construct } from './intrinsics.ts'
import { redefine } from './property.ts'
import { namedError } from './wording.ts'

export type BehaviorSetter = (behavior: Behavior, ...args: never[]) => void

const THROWING = ['throw', 'throwMade'] as const

/** The answers that each kind of setter takes away. */
const DISPLACES = {
  value: [...THROWING, 'returnArg', 'fake', 'promise', 'through'],
  promise: [...THROWING, 'fake', 'resolveThis', 'through', 'value'],
  resolveArg: [...THROWING, 'fake', 'resolveThis', 'promise', 'through', 'value'],
  resolveThis: [...THROWING, 'fake', 'promise', 'through', 'value'],
  fake: [...THROWING, 'through'],
  yield: ['fake', 'through'],
  throughWithNew: [...THROWING, 'throwArg'],
  other: ['through'],
} satisfies Record<string, readonly AnswerKind[]>

export const behaviorSetters: Record<string, BehaviorSetter> = {
  returns: (behavior, value: unknown) => behavior.update(DISPLACES.value, 'value', () => value),
  returnsArg: (behavior, index: number) => behavior.update(DISPLACES.other, 'returnArg', pick(index, 'returnsArg')),
  returnsThis: (behavior) => behavior.update(DISPLACES.other, 'returnThis', (thisValue) => thisValue),

  throws,
  throwsException: throws,
  throwsArg(behavior, index: number) {
    const picked = pick(index, 'throwsArg')
    behavior.update(DISPLACES.other, 'throwArg', (thisValue, args) => {
      throw picked(thisValue, args)
    })
  },

  resolves: (behavior, value: unknown) => behavior.update(DISPLACES.promise, 'promise', () => Promise.resolve(value)),
  resolvesArg(behavior, index: number) {
    const picked = pick(index, 'resolvesArg')
    behavior.update(DISPLACES.resolveArg, 'resolveArg', (thisValue, args) => Promise.resolve(picked(thisValue, args)))
  },
  resolvesThis: (behavior) =>
    behavior.update(DISPLACES.resolveThis, 'resolveThis', (thisValue) => Promise.resolve(thisValue)),
  rejects(behavior, error: unknown, message?: string) {
    const reason = typeof error === 'string' ? namedError(error, message || '') : error || new Error('Error')
    behavior.update(DISPLACES.promise, 'promise', () => Promise.reject(reason))
  },

  callsFake(behavior, fake: Callable | undefined) {
    if (fake && typeof fake !== 'function') throw new TypeError(`callsFake expects a function, but got ${typeof fake}`)
    behavior.update(DISPLACES.fake, 'fake', fake ? (thisValue, args) => apply(fake, thisValue, args) : undefined)
  },
  callThrough,
  callsThrough: callThrough,
  callThroughWithNew,
  callsThroughWithNew: callThroughWithNew,

  get: (behavior, get: () => unknown) => redefine(behavior.stub, 'get', { get }),
  set: (behavior, set: (value: unknown) => void) => redefine(behavior.stub, 'set', { set }),
  value: (behavior, value: unknown) => redefine(behavior.stub, 'value', { value, enumerable: true, writable: true }),

  ...callbackSetters(false),
  ...callbackSetters(true),
}

function requireIndex(index: unknown): number {
  if (typeof index !== 'number') throw new TypeError('argument index is not number')
  return index
}

function pick(index: number, behaviorName: string): (thisValue: unknown, args: unknown[]) => unknown {
  requireIndex(index)
  return (_thisValue, args) => argumentAt(args, index, behaviorName)
}

function throws(behavior: Behavior, error?: unknown, message?: string): void {
  if (error && typeof error !== 'function' && typeof error !== 'string') {
    behavior.update([], 'throw', () => {
      throw error
    })
    return
  }
  // Made at the first call, so that its stack shows the code under test, and then thrown every time.
  behavior.update([], 'throwMade', () => {
    const made: unknown =
      typeof error === 'function'
        ? (error as Callable)()
        : typeof error === 'string'
          ? namedError(error, message || `Sinon-provided ${error}`)
          : new Error('Error')
    behavior.update(['throwMade'], 'throw', () => {
      throw made
    })
    throw made
  })
}

function wrappedMethodOf({ stub }: Behavior): Callable {
  const method = stub[STATE].wrappedMethod ?? stub.parent?.[STATE].wrappedMethod
  if (!method) throw new Error('Unable to find wrapped method')
  return method
}

function callThrough(behavior: Behavior): void {
  behavior.callback = undefined
  behavior.update(PRECEDENCE, 'through', (thisValue, args) => apply(wrappedMethodOf(behavior), thisValue, args))
}

function callThroughWithNew(behavior: Behavior): void {
  behavior.callback = undefined
  behavior.update(DISPLACES.throughWithNew, 'throughWithNew', (_thisValue, args): unknown =>
    construct(wrappedMethodOf(behavior), args),
  )
}

function callbackSetters(async: boolean): Record<string, BehaviorSetter> {
  const plan = (behavior: Behavior, place: CallbackPlace, thisValue: unknown, args: unknown[]): void => {
    behavior.callback = { place, thisValue, args, async }
  }
  const atIndex = (behavior: Behavior, index: number, thisValue: unknown, args: unknown[]): void => {
    // Sinon takes -1 and -2 for the first and the last function.
    const at = requireIndex(index) === -1 ? 'first' : index === -2 ? 'last' : 'index'
    plan(behavior, at === 'index' ? { at, index } : { at }, thisValue, args)
    behavior.update(DISPLACES.other)
  }
  const yielding = (behavior: Behavior, place: CallbackPlace, thisValue: unknown, args: unknown[]): void => {
    plan(behavior, place, thisValue, args)
    behavior.update(DISPLACES.yield)
  }
  const setters: Record<string, BehaviorSetter> = {
    callsArg: (behavior, index: number) => atIndex(behavior, index, undefined, []),
    callsArgOn: (behavior, index: number, thisValue: unknown) => atIndex(behavior, index, thisValue, []),
    callsArgWith: (behavior, index: number, ...args: unknown[]) => atIndex(behavior, index, undefined, args),
    callsArgOnWith: (behavior, index: number, thisValue: unknown, ...args: unknown[]) =>
      atIndex(behavior, index, thisValue, args),
    yields: (behavior, ...args: unknown[]) => yielding(behavior, { at: 'first' }, undefined, args),
    yieldsRight: (behavior, ...args: unknown[]) => yielding(behavior, { at: 'last' }, undefined, args),
    yieldsOn: (behavior, thisValue: unknown, ...args: unknown[]) =>
      yielding(behavior, { at: 'first' }, thisValue, args),
    yieldsTo: (behavior, property: PropertyKey, ...args: unknown[]) =>
      yielding(behavior, { at: 'property', property }, undefined, args),
    yieldsToOn: (behavior, property: PropertyKey, thisValue: unknown, ...args: unknown[]) =>
      yielding(behavior, { at: 'property', property }, thisValue, args),
  }
  return async ? Object.fromEntries(Object.entries(setters).map(([name, set]) => [`${name}Async`, set])) : setters
}
