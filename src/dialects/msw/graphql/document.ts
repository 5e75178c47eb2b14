import { andThen, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { leniently } from './parser-gaps.ts'
import type { DocumentNodeLike, OperationKind } from './types.ts'

export interface OperationHead {
  readonly operationType: OperationKind
  /** Empty for an anonymous operation. */
  readonly operationName: string
}

type Parse = (source: string) => DocumentNodeLike

/** Clients send the same few documents again and again. */
const CACHED_DOCUMENTS = 500
const CACHED_LENGTH = 64 * 1024

const headsByText = /* @__PURE__ */ new Map<string, OperationHead[]>()
let parser: MaybePromise<Parse> | undefined

/** A promise only until the parser has been loaded. */
export function loadParser(): MaybePromise<Parse> {
  return (parser ??= import('@0no-co/graphql.web').then(
    ({ parse }) => (parser = leniently((source) => parse(source, { noLocation: true }))),
  ))
}

/** The operation that a request means: the one that it names, or else the first. Throws if there is none. */
export function parseOperation(query: string, operationName?: string | null): MaybePromise<OperationHead> {
  return andThen(headsByText.get(query) ?? andThen(loadParser(), (parse) => parseHeads(parse, query)), (heads) => {
    const named = heads.find((head) => head.operationName === operationName)
    const head = named ?? (operationName && heads.length > 1 ? undefined : heads[0])
    if (head) return head
    throw new Error(
      heads.length === 0
        ? 'The document has no query, mutation or subscription.'
        : `The document has no operation named ${JSON.stringify(operationName)}.`,
    )
  })
}

export function headsOf({ definitions }: DocumentNodeLike): OperationHead[] {
  return definitions.flatMap((definition) => {
    const { operation, name } = definition as { operation?: OperationKind; name?: { value: string } }
    return definition.kind === 'OperationDefinition' && operation
      ? [{ operationType: operation, operationName: name?.value ?? '' }]
      : []
  })
}

function parseHeads(parse: Parse, query: string): OperationHead[] {
  let heads: OperationHead[]
  try {
    heads = headsOf(parse(query))
  } catch (error) {
    throw new SyntaxError(describeSyntaxError(parse, query), { cause: error })
  }
  if (query.length <= CACHED_LENGTH) {
    if (headsByText.size >= CACHED_DOCUMENTS) headsByText.delete(headsByText.keys().next().value as string)
    headsByText.set(query, heads)
  }
  return heads
}

/** The parser gives only an offset, and only within its message. */
function failingOffset(parse: Parse, query: string): number | undefined {
  try {
    return void parse(query)
  } catch (error) {
    const found = / at (\d+) /.exec((error as Error).message)
    return found ? Number(found[1]) : undefined
  }
}

function describeSyntaxError(parse: Parse, query: string): string {
  const reported = failingOffset(parse, query)
  if (reported === undefined) return 'Syntax Error: The document is nested too deeply to be parsed.'
  // It has sometimes stepped over the wrong character already. If so, a space at its offset changes nothing.
  const isPast = failingOffset(parse, `${query.slice(0, reported)} ${query.slice(reported)}`) === reported
  const wordBefore = /\w{1,40}$/.exec(query.slice(Math.max(0, reported - 40), reported))?.[0]
  const offset = Math.min(isPast && reported > 0 ? reported - (wordBefore?.length ?? 1) : reported, query.length)
  const lines = query.slice(0, offset).split(/\r\n?|\n/)
  const token = /^(?:\w{1,40}|[^])/u.exec(query.slice(offset, offset + 40))?.[0]
  const what = token === undefined ? 'end of the document' : JSON.stringify(token)
  return `Syntax Error: Unexpected ${what} at line ${lines.length}, column ${(lines.at(-1) as string).length + 1}.`
}
