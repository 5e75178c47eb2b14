import type { SuiteMocks } from './suite-mocks.ts'

type Hook = (callback: () => unknown) => void

interface JestGlobals {
  readonly beforeAll: Hook
  readonly afterEach: Hook
  readonly afterAll: Hook
  readonly expect: { extend(matchers: object): void }
}

interface CircusEvent {
  readonly name: string
  readonly test?: { readonly concurrent: boolean; fn: (this: unknown) => unknown }
}

type CircusHandler = (event: CircusEvent) => void

export function jestGlobals(): JestGlobals {
  const globals = globalThis as Partial<JestGlobals>
  if (globals.beforeAll && globals.expect) return globals as JestGlobals
  throw new Error(
    "[mockloom] `mockloom/jest` needs Jest's globals. Import it in a test file or in `setupFilesAfterEnv`, with `injectGlobals` on.",
  )
}

export function hookIntoJest(mocks: SuiteMocks): void {
  const { beforeAll, afterEach, afterAll } = jestGlobals()
  // Jest runs no `afterEach` for a concurrent test. Its runner's event list is the one place that sees such a test start.
  const handlers = (globalThis as Record<symbol, CircusHandler[] | undefined>)[Symbol.for('EVENT_HANDLERS')] ?? []
  const wrapped = new WeakSet<object>()
  let active = false

  handlers.push(({ name, test }) => {
    if (!active || name !== 'test_start' || !test?.concurrent || wrapped.has(test)) return
    const { fn } = test
    wrapped.add(test)
    test.fn = function (): unknown {
      return mocks.runApart(() => fn.call(this))
    }
  })

  beforeAll(() => {
    active = true
    mocks.start()
  })
  afterEach(() => mocks.finishTest())
  afterAll(() => {
    active = false
    return mocks.stop()
  })
}
