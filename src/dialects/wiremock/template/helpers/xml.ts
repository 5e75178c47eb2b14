import { ELEMENT, parseXml, writeXml } from '../../xml/document.ts'
import { compileXPath, type XPath } from '../../xml/xpath.ts'
import { type Helper, type Helpers, inputOf } from '../helper.ts'
import { complaint, print, withTraits } from '../values.ts'

function templateNode(item: Node | string): unknown {
  if (typeof item === 'string') return item
  const attributes = item.nodeType === ELEMENT ? Array.from((item as Element).attributes) : []
  const node = {
    name: item.nodeName,
    text: item.textContent,
    attributes: Object.fromEntries(attributes.map(({ name, value }) => [name, value])),
  }
  return withTraits(node, { print: () => writeXml(item), scalar: true })
}

const selecting =
  (prefix: string): Helper =>
  ([input, expression]) => {
    const document = parseXml(print(input))
    if (!document) return input == null || input === '' ? '' : complaint(`${print(input)} is not valid XML`)
    let select: XPath
    try {
      select = compileXPath(prefix + print(expression))
    } catch {
      return complaint(`${print(expression)} is not a valid XPath expression`)
    }
    const nodes = select(document).map(templateNode)
    const member = (name: string): unknown => (name === 'first' ? nodes[0] : name === 'last' ? nodes.at(-1) : undefined)
    return withTraits(nodes, { print: () => print(nodes[0]), member, scalar: true })
  }

export const XML_HELPERS: Helpers = {
  xPath: selecting(''),
  soapXPath: selecting('/Envelope/Body/'),
  formatXml([input], call) {
    const document = parseXml(inputOf(input, call))
    if (!document) return complaint('Input is not valid XML')
    return writeXml(document, call.hash.format === 'compact' ? 'compact' : 'pretty')
  },
}
