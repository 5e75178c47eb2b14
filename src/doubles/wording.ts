export function timesInWords(count: number | undefined): string {
  return [undefined, 'once', 'twice', 'thrice'][count ?? 0] ?? `${count || 0} times`
}

/** The end of a message about a missing callback. */
export function listReceived(args: readonly unknown[]): string {
  return args.length === 0 ? '' : ` Received [${joinValues(args)}]`
}

/** Like `join(', ')`, but safe for symbols and for objects with no prototype. */
export function joinValues(values: readonly unknown[]): string {
  return values.map((value) => (value === null || value === undefined ? '' : stringOf(value))).join(', ')
}

export function stringOf(value: unknown): string {
  try {
    return String(value)
  } catch {
    return Object.prototype.toString.call(value)
  }
}

export function namedError(name: string, message: string | undefined): Error {
  const error = new Error(message)
  error.name = name
  return error
}
