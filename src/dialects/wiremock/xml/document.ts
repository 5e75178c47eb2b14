import { isXmlTooDeep, MAX_XML_DEPTH } from '../../../engine/http/nesting.ts'
import { AnswerError } from '../errors.ts'
import { library, type LibraryName } from '../libraries.ts'

export const XML_LIBRARIES: readonly LibraryName[] = ['@xmldom/xmldom', 'xpath']

export const ELEMENT = 1
const TEXT = 3
const CDATA = 4

const MAX_TAGS = 100_000

/** Nothing when the text is not XML. No DTD is read, and a reference to an entity of its own stays text. */
export function parseXml(text: string): Document | undefined {
  if (!/^\s*</.test(text)) return undefined
  checkSize(text)
  const parser = new (library('@xmldom/xmldom').DOMParser)({
    onError(_level, message): void {
      const harmless = message.startsWith('entity not found') && text.includes('<!DOCTYPE')
      if (!harmless && !message.startsWith('Unicode replacement')) throw new Error(message)
    },
  })
  try {
    return parser.parseFromString(text.trim(), 'text/xml') as unknown as Document
  } catch {
    return undefined
  }
}

/** The children that carry content: no comments, and no space between elements. */
export function contentOf(node: Node): Node[] {
  return Array.from(node.childNodes).filter(
    ({ nodeType, nodeValue }) => nodeType === ELEMENT || nodeType === CDATA || (nodeType === TEXT && nodeValue?.trim()),
  )
}

/** An element as WireMock prints it, and any other node as its text. */
export function writeXml(node: Node, layout: 'compact' | 'pretty' = 'pretty'): string {
  const root = (node as Partial<Document>).documentElement ?? node
  if (root.nodeType !== ELEMENT) return root.textContent ?? ''
  const [step, lineEnd] = layout === 'pretty' ? ['  ', '\n'] : ['', '']
  const write = (child: Node, indent: string, declared: ReadonlySet<string>): string => {
    if (child.nodeType !== ELEMENT) return indent + writeText(child) + lineEnd
    const element = child as Element
    const own = declarationsFor(element, declared)
    const attributes = [...own, ...Array.from(element.attributes, ({ name, value }) => [name, value] as const)]
    const written = attributes.map(([name, value]) => ` ${name}="${escape(value).replaceAll('"', '&quot;')}"`)
    const opening = `${indent}<${element.tagName}${written.join('')}`
    const content = contentOf(element)
    if (content.length === 0) return `${opening}/>${lineEnd}`
    const known = new Set([...declared, ...attributes.map(([name]) => name)])
    const inside = content.some(({ nodeType }) => nodeType === ELEMENT)
      ? lineEnd + content.map((item) => write(item, indent + step, known)).join('') + indent
      : content.map(writeText).join('')
    return `${opening}>${inside}</${element.tagName}>${lineEnd}`
  }
  return write(root, '', new Set())
}

/** Namespaces that an element inherits from ancestors which are not being written. */
function declarationsFor(element: Element, declared: ReadonlySet<string>): Map<string, string> {
  const missing = new Map<string, string>()
  for (const { prefix, namespaceURI } of [element, ...Array.from(element.attributes)]) {
    const name = prefix ? `xmlns:${prefix}` : 'xmlns'
    const builtIn = namespaceURI?.startsWith('http://www.w3.org/2000/xmlns') || prefix === 'xml'
    if (namespaceURI && !builtIn && !declared.has(name) && !element.hasAttribute(name)) missing.set(name, namespaceURI)
  }
  return missing
}

function writeText({ nodeType, nodeValue }: Node): string {
  return nodeType === CDATA ? `<![CDATA[${nodeValue}]]>` : escape(nodeValue ?? '')
}

function escape(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}

function checkSize(text: string): void {
  if (isXmlTooDeep(text)) throw new AnswerError(400, `The XML nests deeper than ${MAX_XML_DEPTH} levels. Flatten it.`)
  if (text.split('<', MAX_TAGS + 2).length > MAX_TAGS + 1)
    throw new AnswerError(413, `The XML has more than ${MAX_TAGS} tags. Send less of it.`)
}
