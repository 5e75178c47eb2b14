import { isRegExp, kindOf, testRegExp } from '../../../match/kind.ts'
import { preview } from '../../../match/preview.ts'
import { headsOf, type OperationHead } from './document.ts'
import type { DocumentNodeLike, GraphQLOperationType, OperationKind } from './types.ts'

/** The name, or the expression for names, that a handler's first argument stands for. */
export function nameSelectorOf(operationType: GraphQLOperationType, selector: unknown): string | RegExp {
  if (isRegExp(selector)) return selector
  // GraphQL Code Generator's typed document strings are String objects.
  const isText = kindOf(selector) === 'String'
  if (isText && !String(selector).includes('{')) return String(selector)
  if (!isText && !Array.isArray((selector as Partial<DocumentNodeLike> | null | undefined)?.definitions)) {
    throw new TypeError(
      `[mockloom] ${preview(selector)} selects no GraphQL operation. Give its name, a RegExp, a document or a function.`,
    )
  }
  const heads = isText ? headsInText(String(selector)) : headsOf(selector as DocumentNodeLike)
  const head = heads.find((candidate) => candidate.operationType === operationType) ?? heads[0]
  const problem =
    head && operationType !== 'all' && head.operationType !== operationType
      ? `with a mismatched operation type (expected "${operationType}" but got "${head.operationType}").`
      : 'without operation name'
  if (head?.operationName && [head.operationType, 'all'].includes(operationType)) return head.operationName
  throw new TypeError(`Failed to create a GraphQL handler: provided a DocumentNode ${problem}`)
}

export function matchesName(selector: string | RegExp, name: string): boolean {
  return typeof selector === 'string' ? selector === name : testRegExp(selector, name)
}

/** For callers that cannot wait for the parser to load, such as a handler's declaration. */
export function headsInText(text: string): OperationHead[] {
  const bare = text.replace(/"""[^]*?"""|"(?:\\.|[^"\\\n])*"|#.*/g, '')
  return Array.from(
    bare.matchAll(/(?:^|\})\s*(query|mutation|subscription)\b\s*(\w*)\s*[({@]/g),
    ([, kind, name = '']) => ({
      operationType: kind as OperationKind,
      operationName: name,
    }),
  )
}
