import { type CallSite, captureCallSite, describeCallSite } from './call-site.ts'
import type { Callable, Context } from './context.ts'
import { startsWith, STATE } from './double.ts'
import { createExpectation, type Expectation, failExpectation } from './expectation.ts'
import { apply, defineHidden, DISPOSE } from './intrinsics.ts'
import { isModuleNamespace, moduleRefusal } from './refusals.ts'
import { type Restorable, restoreAll } from './restorable.ts'
import { wrapMethod } from './wrap.ts'

interface MockedMethod {
  readonly wrapper: Callable & Restorable & { wrappedMethod?: Callable }
  readonly expectations: Expectation[]
}

/** The expectations on the methods of one object. */
export class Mock {
  readonly object: object
  readonly #context: Context
  readonly #methods = new Map<PropertyKey, MockedMethod>()
  /** Kept for `verify`, since the code under test may have swallowed the error. */
  readonly #unexpectedCalls: string[] = []

  constructor(context: Context, object: object) {
    this.#context = context
    this.object = object
    defineHidden(this, DISPOSE, this.restore)
  }

  expects(name: PropertyKey): Expectation {
    if (!name) throw new TypeError('method is falsy')
    const { wrapper, expectations } = this.#methods.get(name) ?? this.#takeOver(name, captureCallSite(this.expects))
    const expectation = createExpectation(this.#context, name)
    expectation[STATE].wrappedMethod = wrapper.wrappedMethod
    expectations.push(expectation)
    return expectation
  }

  restore(): void {
    // A wrapper that is no longer in place was restored before, and another double may be there now.
    const inPlace = [...this.#methods].filter(([name, { wrapper }]) => Reflect.get(this.object, name) === wrapper)
    restoreAll(inPlace.map(([, { wrapper }]) => wrapper))
  }

  verify(): true {
    const expectations = [...this.#methods.values()].flatMap((method) => method.expectations)
    const failures = [...this.#unexpectedCalls, ...expectations.filter((one) => !one.met()).map(String)]
    this.restore()
    if (failures.length === 0) return true
    return failExpectation([...failures, ...expectations.filter((one) => one.met()).map(String)].join('\n'))
  }

  #takeOver(name: PropertyKey, site: CallSite): MockedMethod {
    if (isModuleNamespace(this.object)) throw moduleRefusal('mocked')
    const expectations: Expectation[] = []
    const refuse = (args: unknown[]): never => this.#refuse(name, args, expectations, captureCallSite(wrapper))
    const wrapper: MockedMethod['wrapper'] = wrapMethod(
      this.object,
      name,
      site,
      () =>
        function (this: unknown, ...args: unknown[]): unknown {
          return apply(choose(expectations, this, args) ?? refuse(args), this, args)
        },
    )
    const method = { wrapper, expectations }
    this.#methods.set(name, method)
    return method
  }

  #refuse(name: PropertyKey, args: unknown[], expectations: Expectation[], site: CallSite): never {
    const { inspect } = this.#context.platform
    const call = `Unexpected call: ${String(name)}(${args.map((value) => inspect(value)).join(', ')})`
    this.#unexpectedCalls.push(call + describeCallSite(site))
    return failExpectation([call, ...expectations.map(String)].join('\n    '))
  }
}

/** The first expectation that still needs this call. Failing that, a spare one, unless another is used up. */
function choose(expectations: Expectation[], thisValue: unknown, args: unknown[]): Expectation | undefined {
  const relevant = expectations.filter(
    ({ expectedArguments: expected = [], expectsExactArgCount }) =>
      (!expectsExactArgCount || args.length === expected.length) && startsWith(args, expected),
  )
  const willing = relevant.filter((expectation) => expectation.allowsCall(thisValue, args))
  return (
    willing.find((expectation) => !expectation.met()) ?? (willing.length === relevant.length ? willing[0] : undefined)
  )
}
