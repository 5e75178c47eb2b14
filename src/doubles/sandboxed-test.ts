import type { Callable, Members } from './context.ts'
import { apply, defineProperty } from './intrinsics.ts'

interface TestSandbox extends Members {
  restore(): void
  verifyAndRestore(): void
}

/**
 * Wraps a test so that it gets a new sandbox as `this`. The sandbox is verified and restored when the
 * test returns, when its promise settles, or when it calls `done`.
 */
export function sandboxedTest(test: Callable, createSandbox: () => Members): Callable {
  if (typeof test !== 'function') throw new TypeError(`sinon.test needs to wrap a test function, got ${typeof test}`)

  function wrapped(this: unknown, ...args: unknown[]): unknown {
    const sandbox = createSandbox() as TestSandbox
    const fail = (error: unknown): never => {
      sandbox.restore()
      throw error
    }
    const pass = <Result>(result: Result): Result => {
      sandbox.verifyAndRestore()
      return result
    }
    const done = test.length > 0 ? args[test.length - 1] : undefined
    // Vitest's test context is a function too.
    const callsBack = typeof done === 'function' && !('task' in done)
    if (callsBack) args[test.length - 1] = finishingFirst(done as Callable, sandbox)

    let result: unknown
    try {
      result = apply(test, withFallback(sandbox, this), args)
    } catch (error) {
      fail(error)
    }
    if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then === 'function') {
      return Promise.resolve(result).then(callsBack ? undefined : pass, fail)
    }
    return callsBack ? result : pass(result)
  }

  // A runner decides by `length` whether to pass `done`.
  defineProperty(wrapped, 'length', { value: test.length })
  return defineProperty(wrapped, 'name', { value: test.name })
}

function finishingFirst(done: Callable, sandbox: TestSandbox): Callable {
  return (error) => {
    try {
      if (error) sandbox.restore()
      else sandbox.verifyAndRestore()
    } catch (failure) {
      return done(error || failure)
    }
    return done(error)
  }
}

/** What the sandbox lacks comes from the runner's own `this`, such as Mocha's `timeout` and shared fixtures. */
function withFallback(sandbox: Members, runnerContext: unknown): Members {
  if (typeof runnerContext !== 'object' || runnerContext === null) return sandbox
  const ownerOf = (key: PropertyKey): Members => (key in sandbox ? sandbox : (runnerContext as Members))
  return new Proxy(sandbox, {
    get: (_sandbox, key) => ownerOf(key)[key],
    set: (_sandbox, key, value) => Reflect.set(ownerOf(key), key, value),
    has: (_sandbox, key) => key in ownerOf(key),
  })
}
