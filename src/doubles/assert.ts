import { toMatcher } from '../match/create-matcher.ts'
import { capitalize } from '../match/names.ts'
import type { Call } from './call.ts'
import type { Callable, Members, Platform } from './context.ts'
import { apply } from './intrinsics.ts'
import { printf } from './printf.ts'
import type { AssertOptions } from './types/assert.ts'
import { namedError, stringOf, timesInWords } from './wording.ts'

interface Spied {
  readonly called: boolean
  readonly callCount: number
  readonly firstCall: Call | null
  getCalls(): Call[]
}

/** Gives the failure's message, or nothing when the assertion holds. */
type Judge = (platform: Platform, args: unknown[]) => string | undefined

const DEFAULT_LOG_LIMIT = 10_000

/** The assertions that a spy can answer itself, by its property or method of the same name. */
const FAILURES: Record<string, string> = {
  called: 'expected %n to have been called at least once but was never called',
  notCalled: 'expected %n to not have been called but was called %c%C',
  calledOnce: 'expected %n to be called once but was called %c%C',
  calledTwice: 'expected %n to be called twice but was called %c%C',
  calledThrice: 'expected %n to be called thrice but was called %c%C',
  calledOn: 'expected %n to be called with %1 as this but was called with %t',
  alwaysCalledOn: 'expected %n to always be called with %1 as this but was called with %t',
  calledWithNew: 'expected %n to be called with new',
  alwaysCalledWithNew: 'expected %n to always be called with new',
  calledWith: 'expected %n to be called with arguments %D',
  calledWithMatch: 'expected %n to be called with match %D',
  alwaysCalledWith: 'expected %n to always be called with arguments %D',
  alwaysCalledWithMatch: 'expected %n to always be called with match %D',
  calledWithExactly: 'expected %n to be called with exact arguments %D',
  calledOnceWith: 'expected %n to be called once and with arguments %D',
  calledOnceWithExactly: 'expected %n to be called once and with exact arguments %D',
  calledOnceWithMatch: 'expected %n to be called once and with match %D',
  alwaysCalledWithExactly: 'expected %n to always be called with exact arguments %D',
  neverCalledWith: 'expected %n to never be called with arguments %*%C',
  neverCalledWithMatch: 'expected %n to never be called with match %*%C',
  threw: '%n did not throw exception%C',
  alwaysThrew: '%n did not always throw exception%C',
}

const COUNTS = new Set(['called', 'notCalled', 'calledOnce', 'calledTwice', 'calledThrice'])

const JUDGES: readonly { name: string; judge: Judge }[] = [
  { name: 'callOrder', judge: (_platform, spies) => firstNonSpy(spies) ?? judgeOrder(spies as Spied[]) },
  {
    name: 'callCount',
    judge: (platform, [spy, count]) => firstNonSpy([spy]) ?? judgeCount(platform, spy as Spied, count),
  },
  { name: 'match', judge: judgeMatch },
  ...Object.entries(FAILURES).map(([name, failure]) => ({ name, judge: delegatingJudge(name, failure) })),
]

/** Every sandbox has its own `assert`, and copying one that has all its keys is much faster than adding them. */
const BLANK: Members = {
  fail: undefined,
  pass(): void {},
  expose,
  ...Object.fromEntries(JUDGES.map(({ name }) => [name, undefined])),
}

/** A sandbox's `assert`. Users may replace its `fail` and `pass`, or give their own to `expose`. */
export function createAssert(platform: Platform, options: AssertOptions = {}): Members {
  const limit = options.shouldLimitAssertionLogs ? (options.assertionLogLimit ?? DEFAULT_LOG_LIMIT) : Infinity
  const assert: Members = { ...BLANK }
  assert.fail = (message?: string): never => {
    throw namedError('AssertError', limit === Infinity ? message : message?.substring(0, limit))
  }
  for (const { name, judge } of JUDGES) {
    assert[name] = function (this: Members | undefined, ...args: unknown[]): void {
      const failure = judge(platform, args)
      const hook = failure === undefined ? 'pass' : 'fail'
      apply((this?.[hook] ?? assert[hook]) as Callable, this, [failure ?? name])
    }
  }
  return assert
}

function expose(
  this: Members,
  target: Members | undefined,
  options?: { prefix?: string; includeFail?: boolean },
): Members {
  if (!target) throw new TypeError('target is null or undefined')
  const { prefix = 'assert', includeFail = true } = options ?? {}
  for (const [name, method] of Object.entries(this)) {
    if (name === 'expose' || (name === 'fail' && !includeFail)) continue
    target[prefix && name !== 'fail' ? prefix + capitalize(name) : name] = method
  }
  return target
}

/** Says why the first value that is neither a double nor a call is none. */
function firstNonSpy(values: unknown[]): string | undefined {
  for (const value of values) {
    if (!value) return 'fake is not a spy'
    if (((value as Members).proxy as Members | undefined)?.isSinonProxy) continue
    if (typeof value !== 'function') return `${stringOf(value)} is not a function`
    if (typeof (value as unknown as Members).getCall !== 'function') return `${stringOf(value)} is not stubbed`
  }
  return undefined
}

function delegatingJudge(name: string, failure: string): Judge {
  const takesNothing = COUNTS.has(name)
  return (platform, [spy, ...args]) => {
    const problem = firstNonSpy([spy])
    if (problem !== undefined) return problem
    if (takesNothing && args.length > 0) {
      return `${name} takes 1 argument but was called with ${args.length + 1} arguments`
    }
    const answer = (spy as Members)[name]
    const holds: unknown = typeof answer === 'function' ? apply(answer, spy, args) : answer
    return holds ? undefined : printf(platform, spy as Spied, failure, args)
  }
}

function judgeCount(platform: Platform, spy: Spied, count: unknown): string | undefined {
  if (typeof count !== 'number') {
    return `expected ${platform.inspect(count)} to be a number but was of type ${typeof count}`
  }
  if (spy.callCount === count) return undefined
  return printf(platform, spy, `expected %n to be called ${timesInWords(count)} but was called %c%C`, [])
}

function judgeMatch({ inspect }: Platform, [actual, expected]: unknown[]): string | undefined {
  if (toMatcher(expected).test(actual)) return undefined
  return `expected value to match\n    expected = ${inspect(expected)}\n    actual = ${inspect(actual)}`
}

function judgeOrder(spies: Spied[]): string | undefined {
  if (isInOrder(spies)) return undefined
  const called = spies.filter((spy) => spy.called)
  called.sort((one, other) => (one.firstCall?.calledBefore(other.firstCall as Call) ? -1 : 1))
  return `expected ${spies.map(String).join(', ')} to be called in order but were called as ${called.map(String).join(', ')}`
}

/** Each spy was called before the next one's last call, and as often as it is listed. */
function isInOrder(spies: Spied[]): boolean {
  const listed = new Map<Spied, number>()
  return spies.every((spy, index) => {
    const next = spies[index + 1]
    const times = (listed.get(spy) ?? 0) + 1
    listed.set(spy, times)
    const isBefore = !next || (spy as unknown as { calledBefore(other: Spied): boolean }).calledBefore(next)
    return isBefore && times <= spy.callCount
  })
}
