import { preview } from '../../match/preview.ts'

export type OperationErrorType = 'MissingPrimaryKey' | 'DuplicatePrimaryKey' | 'EntityNotFound' | 'InvalidQuery'
export type OperationErrorCode = 'UNEXPECTED_ERROR' | 'INVALID_INITIAL_VALUES' | 'STRICT_QUERY_WITHOUT_RESULTS'

/** An operation that could not be carried out. A model's has a `type`, and a collection's a `code`. */
export class OperationError extends Error {
  override readonly name: string = 'OperationError'
  declare readonly type?: OperationErrorType
  declare readonly code?: OperationErrorCode

  constructor(
    message: string,
    { cause, ...kind }: { type?: OperationErrorType; code?: OperationErrorCode; cause?: unknown },
  ) {
    super(message, cause === undefined ? undefined : { cause })
    Object.assign(this, kind)
  }
}

/** A value or a definition that breaks a rule of its model. */
export class InvariantError extends Error {
  override readonly name: string = 'Invariant Violation'
}

/** A record that a unique relation leads to has an owner already. */
export class TakenError extends InvariantError {}

/** The peers' messages quote values as JSON, which not every value has. */
export function asJson(value: unknown): string {
  try {
    return JSON.stringify(value)
  } catch {
    return preview(value)
  }
}
