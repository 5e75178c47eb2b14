import { messageOf } from '../../match/message-of.ts'

/** A mapping, or a part of one, that cannot be used. */
export class MappingError extends Error {
  override readonly name: string = 'MappingError'
  /** Where, as a JSON pointer such as `/request/headers/Accept`. */
  readonly pointer: string
  readonly problem: string

  constructor(pointer: string, problem: string) {
    super(`at ${pointer || '/'}: ${problem}`)
    this.pointer = pointer
    this.problem = problem
  }
}

/** A sound mapping that depends on Java code. */
export class ExtensionError extends MappingError {
  constructor(pointer: string, kind: string, name: unknown) {
    super(
      pointer,
      `the ${kind} ${JSON.stringify(name)} belongs to a Java extension, which cannot run here. ` +
        'Take it out, or write this mock as a handler in a mocks module.',
    )
  }
}

/** A request that cannot be answered as its mapping says. The client gets the status and the message. */
export class AnswerError extends Error {
  override readonly name: string = 'AnswerError'
  readonly status: number

  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

/** Runs `build`, and blames the part at `pointer` for whatever it throws. */
export function blaming<Built>(pointer: string, build: () => Built): Built {
  try {
    return build()
  } catch (error) {
    throw error instanceof MappingError ? error : new MappingError(pointer, messageOf(error))
  }
}
