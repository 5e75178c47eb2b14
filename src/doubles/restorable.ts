export interface Restorable {
  restore?: () => void
}

/** Runs every `restore`, newest first, even when some throw. Then it throws what they threw. */
export function restoreAll(items: readonly Restorable[]): void {
  const errors: unknown[] = []
  for (let index = items.length - 1; index >= 0; index--) {
    try {
      items[index]?.restore?.()
    } catch (error) {
      errors[errors.length] = error
    }
  }
  if (errors.length === 1) throw errors[0]
  if (errors.length > 1) {
    throw new AggregateError(errors, `${errors.length} restores failed; all others ran.\n${errors.join('\n')}`)
  }
}
