/** Something that was written to, and wants to know when the write is final. */
export interface Participant {
  committed(): void
}

interface Transaction {
  readonly undoSteps: (() => void)[]
  readonly participants: Set<Participant>
}

/** A transaction never waits, so at most one is open, and one write may span the tables of several owners. */
let open: Transaction | undefined

/** Runs `work`, and takes back all its writes if it throws. Transactions nest. */
export function transact<Result>(work: () => Result): Result {
  const outer = open
  const transaction = (open ??= { undoSteps: [], participants: new Set() })
  const mark = transaction.undoSteps.length
  let result: Result
  try {
    result = work()
  } catch (error) {
    for (const undo of transaction.undoSteps.splice(mark).reverse()) undo()
    throw error
  } finally {
    open = outer
  }
  if (!outer) for (const participant of transaction.participants) participant.committed()
  return result
}

/** Notes a write that has just been made. Outside a transaction it is final at once. */
export function noteWrite(participant: Participant, undo: () => void): void {
  if (!open) return participant.committed()
  open.undoSteps.push(undo)
  open.participants.add(participant)
}
