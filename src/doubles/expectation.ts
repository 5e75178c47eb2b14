import { isSameOrMatches } from './call.ts'
import type { Context } from './context.ts'
import { type Double, startsWith, STATE } from './double.ts'
import { defineHidden, derivePrototype } from './intrinsics.ts'
import { createStub, stubApi } from './stub.ts'
import { namedError, stringOf, timesInWords } from './wording.ts'

/** A stub that knows how it must be called. */
export interface Expectation extends Double {
  method: PropertyKey | undefined
  readonly callCount: number
  minCalls: number | null
  maxCalls: number | null
  /** Whether a count was given, in place of the default of exactly one call. */
  limitsSet?: boolean
  expectedArguments?: unknown[]
  expectsExactArgCount?: boolean
  expectedThis?: unknown
  /** It was called too often, which no later call can mend. */
  failed?: boolean
  met(): boolean
  allowsCall(thisValue: unknown, args: unknown[]): boolean
  exactly(count: number): Expectation
}

const expectationApi = /* @__PURE__ */ derivePrototype(stubApi, /* @__PURE__ */ expectationMethods())

export function createExpectation(context: Context, method?: PropertyKey): Expectation {
  const expectation = createStub(context, undefined, expectationApi) as Expectation
  expectation.method = method
  return expectation
}

export function failExpectation(message: string): never {
  throw namedError('ExpectationError', message)
}

function setLimit(expectation: Expectation, limit: 'minCalls' | 'maxCalls', count: unknown): Expectation {
  if (typeof count !== 'number') throw new TypeError(`'${stringOf(count)}' is not number`)
  if (!expectation.limitsSet) {
    defineHidden(expectation, 'minCalls', null)
    defineHidden(expectation, 'maxCalls', null)
    expectation.limitsSet = true
  }
  expectation[limit] = count
  return expectation
}

/** What is wrong with the receiver or the arguments of a call, worded only when asked for. */
function objection(expectation: Expectation, thisValue: unknown, args: unknown[]): (() => string) | undefined {
  const { expectedArguments: expected, expectedThis } = expectation
  if ('expectedThis' in expectation && !isSameOrMatches(thisValue, expectedThis)) {
    return () => `called with ${stringOf(thisValue)} as thisValue, expected ${stringOf(expectedThis)}`
  }
  if (!expected) return undefined
  const { inspect } = expectation[STATE].context.platform
  if (args.length < expected.length || (expectation.expectsExactArgCount && args.length > expected.length)) {
    const amount = args.length < expected.length ? 'few' : 'many'
    return () => `received too ${amount} arguments (${inspect(args)}), expected ${inspect(expected)}`
  }
  if (startsWith(args, expected)) return undefined
  return () => `received wrong arguments ${inspect(args)}, expected ${inspect(expected)}`
}

function describeLimits({ minCalls, maxCalls }: Expectation): string {
  if (minCalls === null) return `at most ${timesInWords(maxCalls ?? 0)}`
  if (maxCalls === null) return `at least ${timesInWords(minCalls)}`
  if (minCalls === maxCalls) return timesInWords(minCalls)
  return `at least ${timesInWords(minCalls)} and at most ${timesInWords(maxCalls)}`
}

function expectationMethods(): object & ThisType<Expectation> {
  const exactly = (count: number) =>
    function (this: Expectation): Expectation {
      return this.exactly(count)
    }
  return {
    minCalls: 1,
    maxCalls: 1,
    atLeast(count: number): Expectation {
      return setLimit(this, 'minCalls', count)
    },
    atMost(count: number): Expectation {
      return setLimit(this, 'maxCalls', count)
    },
    exactly(count: number): Expectation {
      if (typeof count !== 'number') throw new TypeError(`'${stringOf(count)}' is not a number`)
      return setLimit(setLimit(this, 'minCalls', count), 'maxCalls', count)
    },
    never: exactly(0),
    once: exactly(1),
    twice: exactly(2),
    thrice: exactly(3),
    withArgs(...args: unknown[]): Expectation {
      this.expectedArguments = args
      return this
    },
    withExactArgs(...args: unknown[]): Expectation {
      this.expectedArguments = args
      this.expectsExactArgCount = true
      return this
    },
    on(thisValue: unknown): Expectation {
      this.expectedThis = thisValue
      return this
    },
    met(): boolean {
      return !this.failed && this.callCount >= (this.minCalls ?? 0)
    },
    allowsCall(thisValue: unknown, args: unknown[] = []): boolean {
      const isUsedUp = this.met() && this.callCount === this.maxCalls
      return !isUsedUp && objection(this, thisValue, args) === undefined
    },
    verifyCallAllowed(thisValue: unknown, args: unknown[] = []): void {
      if (this.callCount === this.maxCalls) {
        this.failed = true
        failExpectation(`${String(this.method)} already called ${timesInWords(this.maxCalls)}`)
      }
      const reason = objection(this, thisValue, args)
      if (reason) failExpectation(`${String(this.method)} ${reason()}`)
    },
    verify(): true {
      return this.met() || failExpectation(String(this))
    },
    toString(): string {
      const { inspect } = this[STATE].context.platform
      const args = [...(this.expectedArguments ?? []), ...(this.expectsExactArgCount ? [] : ['[...]'])]
      const name = String(this.method || 'anonymous mock expectation')
      const call = `${name}(${args.map((value) => inspect(value)).join(', ')}) ${describeLimits(this)}`
      if (this.met()) return `Expectation met: ${call}`
      return `Expected ${call} (${this.callCount === 0 ? 'never called' : `called ${timesInWords(this.callCount)}`})`
    },
  }
}
