import type { ManualPromise } from './types/sandbox.ts'

type Executor<Value> = (resolve: (value: Value) => void, reject: (reason?: unknown) => void) => void

/** A promise that shows its state and that the test settles by hand. */
export function promise<Value = unknown>(executor?: Executor<Value>): ManualPromise<Value> {
  let settlers: Parameters<Executor<Value>>
  const made = new Promise<Value>((...given) => {
    settlers = given
    executor?.(...given)
  }) as ManualPromise<Value>
  made.status = 'pending'
  // The handler also keeps a rejection that nothing awaits yet from being reported as unhandled.
  const settled = made.then(
    (resolvedValue) => void Object.assign(made, { status: 'resolved', resolvedValue }),
    (rejectedValue: unknown) => void Object.assign(made, { status: 'rejected', rejectedValue }),
  )
  const leavePending = (status: 'resolved' | 'rejected'): void => {
    if (made.status !== 'pending') throw new Error(`Promise already ${made.status}`)
    made.status = status
  }
  made.resolve = (value) => {
    leavePending('resolved')
    settlers[0](value as Value)
    return made
  }
  made.reject = (reason) => {
    leavePending('rejected')
    settlers[1](reason)
    return settled
  }
  return made
}
