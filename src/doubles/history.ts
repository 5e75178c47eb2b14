import type { CallSite } from './call-site.ts'
import type { Members } from './context.ts'
import { append } from './intrinsics.ts'

/** A stack costs more than the rest of a call's record, so only this many calls of a double keep one. */
export const MAX_CALL_SITES = 1000

/** A double's calls, one list for each field: the objects that describe single calls are made on demand. */
export class History {
  callCount = 0
  args: unknown[][] = []
  thisValues: unknown[] = []
  /** In the order in which calls end, as in Sinon. Under recursion that is not the order of `args`. */
  returnValues: unknown[] = []
  exceptions: unknown[] = []
  /** Counted within the sandbox. */
  callIds: number[] = []
  /** Counted across sandboxes. */
  ticks: number[] = []
  errorsWithCallStack: CallSite[] = []
  /** Values of `called`, `lastCall` and their kin that were read or assigned since the last change. */
  summaries: Members | undefined = undefined

  begin(thisValue: unknown, args: unknown[], callId: number, tick: number, site: CallSite | undefined): void {
    this.callCount++
    append(this.args, args)
    append(this.thisValues, thisValue)
    append(this.callIds, callId)
    append(this.ticks, tick)
    if (site) append(this.errorsWithCallStack, site)
    this.summaries = undefined
  }

  end(returnValue: unknown, exception: unknown): void {
    append(this.returnValues, returnValue)
    append(this.exceptions, exception)
    this.summaries = undefined
  }

  copyCall(from: History, index: number): void {
    const { thisValues, args, callIds, ticks, errorsWithCallStack } = from
    this.begin(thisValues[index], args[index] ?? [], callIds[index] ?? 0, ticks[index] ?? 0, errorsWithCallStack[index])
    this.end(from.returnValues[index], from.exceptions[index])
  }
}
