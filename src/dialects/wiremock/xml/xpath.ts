import { AnswerError } from '../errors.ts'
import { library } from '../libraries.ts'

/** The library drops duplicates from a result in quadratic time. */
const MAX_NODES = 30_000
const PRECEDING = 2
const FOLLOWING = 4

/** The nodes that an expression selects, or its value as the one item. */
export type XPath = (document: Document) => (Node | string)[]

/** Without `namespaces`, names are matched by their local part alone, as in WireMock. */
export function compileXPath(expression: string, namespaces?: Readonly<Record<string, string | undefined>>): XPath {
  let parsed: { evaluate(options: object): object }
  try {
    parsed = library('xpath').parse(expression)
  } catch (cause) {
    throw new SyntaxError(`${JSON.stringify(expression)} is not a valid XPath 1.0 expression.`, { cause })
  }
  const resolve = (prefix: string): string => namespaces?.[prefix] ?? `urn:unbound:${prefix}`
  return (document) => {
    const local = numbered(namespaces === undefined ? withoutNamespaces(document) : document)
    const result = parsed.evaluate({ node: local, namespaces: resolve }) as {
      toArray?(): Node[]
      stringValue(): string
    }
    return result.toArray?.().map((node) => originals.get(node) ?? node) ?? [result.stringValue()]
  }
}

const copies = /* @__PURE__ */ new WeakMap<Document, Document>()
const originals = /* @__PURE__ */ new WeakMap<Node, Node>()

const positions = /* @__PURE__ */ new WeakMap<Node, number>()

/** The library sorts its results by `compareDocumentPosition`, which the DOM answers by walking all siblings. */
function numbered(document: Document): Document {
  if (positions.has(document)) return document
  const nodes: Node[] = []
  const visit = (node: Node): void => {
    if (nodes.push(node) > MAX_NODES)
      throw new AnswerError(413, `The XML has more than ${MAX_NODES} nodes, too many for XPath. Send less of it.`)
    for (const inner of [(node as Partial<Element>).attributes, node.childNodes])
      Array.from<Node>(inner ?? []).forEach(visit)
  }
  visit(document)
  for (const [position, node] of nodes.entries()) {
    positions.set(node, position)
    node.compareDocumentPosition = (other) => ((positions.get(other) ?? 0) < position ? PRECEDING : FOLLOWING)
  }
  return document
}

function withoutNamespaces(document: Document): Document {
  const known = copies.get(document)
  if (known) return known
  const bare = document.implementation.createDocument(null, '')
  const copy = (node: Node): Node => {
    if (!('attributes' in node)) return bare.importNode(node, false)
    const { localName, attributes, childNodes } = node as Element
    const element = bare.createElementNS(null, localName)
    for (const attribute of Array.from(attributes)) {
      if (!/^xmlns\b/.test(attribute.name)) element.setAttributeNS(null, attribute.localName, attribute.value)
    }
    for (const child of Array.from(childNodes)) element.appendChild(copy(child))
    originals.set(element, node)
    return element
  }
  bare.appendChild(copy(document.documentElement))
  copies.set(document, bare)
  return bare
}
