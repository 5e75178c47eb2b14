/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { Clock, Config } from '@sinonjs/fake-timers'
import type { Match } from '../../match/match-types.ts'
import type { AssertOptions, Assert } from './assert.ts'
import type { Restores, FakeFactory, SpyStatic } from './spy.ts'
import type {
  ExpectationStatic,
  MockStatic,
  Stub,
  StubbedInstance,
  StubbedMember,
  StubStatic,
  Stubbable,
} from './stub.ts'

export type FakeClock = Clock & Restores & { restore(): void }

export type FakeClockConfig = Partial<Config> & {
  /** The object whose timers are faked, such as a jsdom window, in place of the global object. */
  global?: object
}

export type ManualPromise<Value> = Promise<Value> & {
  status: 'pending' | 'resolved' | 'rejected'
  resolvedValue?: Value
  rejectedValue?: unknown
  resolve(value?: unknown): Promise<Value>
  /** Gives a promise that resolves once the rejection has happened. */
  reject(reason?: unknown): Promise<void>
}

export interface SandboxConfig {
  /** Receives the members that `properties` names. */
  injectInto: object | null
  properties: string[]
  useFakeTimers: boolean | FakeClockConfig
  assertOptions: AssertOptions
  /** Records a deep copy of each call's arguments, so that later changes to them do not show. */
  snapshotArgs: boolean
}

type Replace = <T, K extends keyof T, R extends T[K] = T[K]>(object: T, property: K, replacement: R) => R

export interface Replacer extends Replace {
  /** Assigns through the property's setter, and assigns the old value to restore it. */
  usingAccessor: Replace
}

type StubOverrides<T> = {
  [K in keyof T]?: StubbedMember<T[K]> | (T[K] extends (...args: any[]) => infer Result ? Result : T[K])
}

export interface Sandbox extends Restores {
  spy: SpyStatic
  stub: StubStatic
  mock: MockStatic
  fake: FakeFactory
  assert: Assert
  match: Match
  /** The clock that `useFakeTimers` last installed. */
  clock: FakeClock
  /** The sandbox warns once when it holds more doubles than this. */
  leakThreshold: number
  /** An instance with every method stubbed. The constructor is not run. */
  createStubInstance<T>(constructor: Stubbable<T>, overrides?: StubOverrides<T>): StubbedInstance<T>
  replace: Replacer
  replaceGetter<T, K extends keyof T>(object: T, property: K, getter: () => T[K]): () => T[K]
  replaceSetter<T, K extends keyof T>(object: T, property: K, setter: (value: T[K]) => void): (value: T[K]) => void
  /** Adds a property that does not exist yet, until `restore`. */
  define<Value>(object: object, property: PropertyKey, value: Value): Value
  useFakeTimers(startOrConfig?: number | Date | FakeClockConfig): FakeClock
  getFakes(): any[]
  inject<Target extends object>(target: Target): Target
  reset(): void
  resetHistory(): void
  resetBehavior(): void
  verify(): void
  verifyAndRestore(): void
  /** Undoes every change, newest first. One that fails does not stop the others. */
  restore(): void
  /** Takes back what `injectInto` was given. */
  restoreContext(): void
}

/** What the root has besides being a sandbox. */
export interface RootApi<FullSandbox, FullConfig> {
  createSandbox(config?: Partial<FullConfig>): FullSandbox
  /** Wraps a test so that its `this` is a new sandbox, which is verified and restored when the test ends. */
  test<Args extends any[], Result>(
    test: (this: FullSandbox, ...args: Args) => Result,
    config?: Partial<FullConfig>,
  ): (...args: Args) => Result
  expectation: ExpectationStatic
  /** Restores every wrapped method of an object. */
  restoreObject<T extends object>(object: T): T
  addBehavior(name: string, define: (stub: Stub, ...args: any[]) => void): void
  promise<Value = unknown>(
    executor?: (resolve: (value: Value) => void, reject: (reason?: unknown) => void) => void,
  ): ManualPromise<Value>
  /** The real timers, whatever is faked. */
  timers: Pick<typeof globalThis, 'setTimeout' | 'clearTimeout' | 'setInterval' | 'clearInterval' | 'Date'> &
    Record<string, any>
}
