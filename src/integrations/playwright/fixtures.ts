import type {
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  PlaywrightWorkerArgs,
  PlaywrightWorkerOptions,
  TestType,
} from '@playwright/test'
import { LISTEN_OPTIONS } from '../../dialects/msw/listen-options.ts'
import { checkOptionGroup } from '../../engine/options.ts'
import { type Handler, isHandler } from '../../engine/rules/rule.ts'
import { isRecord } from '../../match/kind.ts'
import { checkHandlerList } from '../handler-list.ts'
import { attachJournal } from './journal-report.ts'
import { type NetworkOptions, type PlaywrightNetwork, TestMocks } from './test-mocks.ts'
import { openWorkerPort, type WorkerPort } from './worker-port.ts'

/** What `test.use` and the configuration's `use` can set. */
export interface MockOptions {
  /** The handlers with which each test starts. */
  handlers: readonly Handler[]
  networkOptions: NetworkOptions
}

export interface MockFixtures {
  network: PlaywrightNetwork
}

type TestArguments = PlaywrightTestArgs & PlaywrightTestOptions
type WorkerArguments = PlaywrightWorkerArgs & PlaywrightWorkerOptions
export type MockTest = TestType<TestArguments & MockOptions & MockFixtures, WorkerArguments>

const OPTIONS = ['allowLoopback', 'verify', ...LISTEN_OPTIONS.filter((name) => name !== 'cookieJar')]
const MERGED_ADVICE = " For a `test` from `mergeTests`, write `handlers: [list, { scope: 'test' }]`."

export function extendWithMocks(base: TestType<TestArguments, WorkerArguments>): MockTest {
  const test = base.extend<MockOptions & MockFixtures & { _mockloomTest: TestMocks }, { _mockloomPort: WorkerPort }>({
    handlers: [[], { option: true }],
    networkOptions: [{}, { option: true }],

    _mockloomPort: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
      async ({}, use): Promise<void> => {
        const worker = await openWorkerPort()
        await use(worker)
        await worker.close()
      },
      { scope: 'worker', box: true },
    ],

    _mockloomTest: [
      async ({ handlers, networkOptions, baseURL, _mockloomPort }, use, testInfo): Promise<void> => {
        checkOptionGroup('networkOptions', networkOptions, OPTIONS, '{ verify: true }')
        const { verify, ...options } = networkOptions
        const mocks = new TestMocks({
          handlers: checkHandlerList('handlers', handlers, MERGED_ADVICE),
          options,
          baseUrl: baseURL,
          port: _mockloomPort.port,
        })
        _mockloomPort.decide = mocks.responder.decide
        await use(mocks)
        _mockloomPort.decide = undefined
        await mocks.close()
        let failed = testInfo.status !== 'passed' && testInfo.status !== 'skipped'
        try {
          if (verify && testInfo.status === 'passed') mocks.network.verify()
        } catch (error) {
          failed = true
          throw error
        } finally {
          if (failed) await attachJournal(testInfo, mocks.scope)
        }
      },
      { box: true },
    ],

    network: ({ _mockloomTest }, use) => use(_mockloomTest.network),

    async context({ network, context }, use): Promise<void> {
      await network.attach(context)
      await use(context)
    },

    // A cookie and not a header, so that no other host is ever sent the scope.
    async request({ _mockloomTest, playwright, request }, use): Promise<void> {
      const { cookies, origins } = await request.storageState()
      const scoped = await playwright.request.newContext({
        storageState: { cookies: [...cookies, ..._mockloomTest.cookies], origins },
      })
      await use(scoped)
      await scoped.dispose()
    },
  })
  return takingPlainLists(test)
}

/** Playwright takes a list of two or more objects for a value and its settings, and would keep one handler. */
function takingPlainLists<Test extends Pick<MockTest, 'use' | 'extend'>>(test: Test): Test {
  const { use, extend } = test
  const wrap = <Given>(fixtures: Given): Given => {
    const handlers = (fixtures as { handlers?: unknown } | undefined)?.handlers
    const isPlain =
      Array.isArray(handlers) && (isHandler(handlers[0]) || isHandler(handlers[1]) || !isRecord(handlers[1]))
    return isPlain ? { ...fixtures, handlers: [handlers, { scope: 'test' }] } : fixtures
  }
  return Object.assign(test, {
    use: (fixtures: Parameters<typeof use>[0]) => use(wrap(fixtures)),
    extend: (fixtures: object) => takingPlainLists(extend(wrap(fixtures))),
  })
}
