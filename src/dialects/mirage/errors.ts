/** A mistake in what was asked of the server. In a route handler it becomes a response with this status. */
export class MirageError extends Error {
  readonly status: number

  constructor(message: string, status: number = 500) {
    super(message)
    this.status = status
  }
}
