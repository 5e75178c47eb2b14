/**
 * The engine answers at once when nothing makes it wait. Synchronous XHR and Sinon's
 * `respondImmediately` depend on that, and every other source saves the promises.
 */
export type MaybePromise<Value> = Value | Promise<Value>

/** A computation that yields each promise it has to wait for. */
export type Steps<Result> = Generator<PromiseLike<unknown>, Result, unknown>

export function isPromise<Value>(value: Value | PromiseLike<Value>): value is Promise<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null | undefined)?.then === 'function'
}

export function andThen<Value, Next>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Next>,
): MaybePromise<Next> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value)
}

/** `await` for `Steps`: `const value = yield* settle(maybePromise)`. */
export function* settle<Value>(value: MaybePromise<Value>): Steps<Value> {
  return isPromise(value) ? ((yield value) as Value) : value
}

export function runSteps<Result>(steps: Steps<Result>): MaybePromise<Result> {
  const first = steps.next()
  return first.done ? first.value : resume(steps, first.value)
}

async function resume<Result>(steps: Steps<Result>, awaited: PromiseLike<unknown>): Promise<Result> {
  for (;;) {
    const step = await awaited.then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    )
    if (step.done) return step.value
    awaited = step.value
  }
}
