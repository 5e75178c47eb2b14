import { parseMoment } from '../java/dates.ts'
import { searchRegExp } from '../java/regex.ts'
import { pairsUp } from '../pairing.ts'
import type { ValuePattern } from '../types.ts'
import { contentOf, ELEMENT } from './document.ts'

type TextTest = (actual: string | undefined) => boolean
type ElementTest = (actual: Element) => boolean

/** `equalToXml`: space, comments, prefixes and the order of differently named elements take no part. */
export function compileXmlComparison(expected: Element, options: ValuePattern): ElementTest {
  const exempt = (comparison: string): boolean => options.exemptedComparisons?.includes(comparison) ?? false
  const literal = options.namespaceAwareness === 'NONE'
  const nameOf = ({ nodeName, localName, namespaceURI }: Element | Attr): string =>
    literal ? nodeName : exempt('NAMESPACE_URI') ? localName : `${localName} ${namespaceURI ?? ''}`
  const attributesOf = (element: Element): Map<string, string> =>
    new Map(
      Array.from(element.attributes)
        .filter(({ name }) => literal || !/^xmlns\b/.test(name))
        .filter(({ localName }) => localName !== 'schemaLocation' || !exempt('SCHEMA_LOCATION'))
        .map((attribute) => [nameOf(attribute), attribute.value]),
    )
  const elementsOf = (element: Element): Element[] =>
    (contentOf(element).filter(({ nodeType }) => nodeType === ELEMENT) as Element[]).sort((a, b) =>
      nameOf(a) < nameOf(b) ? -1 : Number(nameOf(a) > nameOf(b)),
    )
  const textsOf = (element: Element): Node[] => contentOf(element).filter(({ nodeType }) => nodeType !== ELEMENT)
  const textOf = (element: Element): string => textsOf(element).reduce((all, node) => all + node.nodeValue?.trim(), '')
  const placeholderIn = placeholderReader(options)
  const textTest = (text: string, comparison: string): TextTest =>
    placeholderIn(text)?.test ?? ((actual) => actual !== undefined && (exempt(comparison) || actual === text))

  const compile = (element: Element): ElementTest => {
    const attributes = new Map([...attributesOf(element)].map(([name, text]) => [name, textTest(text, 'ATTR_VALUE')]))
    const children = elementsOf(element).map(compile)
    const text = textTest(textOf(element), 'TEXT_VALUE')
    const placeholder = placeholderIn(textOf(element))
    const textType = placeholder || exempt('NODE_TYPE') ? undefined : textsOf(element)[0]?.nodeType
    return (actual) => {
      if (nameOf(actual) !== nameOf(element) && !exempt('ELEMENT_TAG_NAME')) return false
      const given = attributesOf(actual)
      if (![...attributes].every(([name, test]) => test(given.get(name)))) return false
      if (!exempt('ELEMENT_NUM_ATTRIBUTES') && [...given.keys()].some((name) => !attributes.has(name))) return false
      if (placeholder?.name === 'ignore' && children.length === 0) return true
      if (!text(textOf(actual)) || (textType && textsOf(actual)[0]?.nodeType !== textType)) return false
      const found = elementsOf(actual)
      if (found.length !== children.length && !exempt('CHILD_NODELIST_LENGTH')) return false
      return options.ignoreOrderOfSameNode || found.length !== children.length
        ? pairsUp(children, found, (test, child) => test(child))
        : children.every((test, index) => test(found[index] as Element))
    }
  }
  return compile(expected)
}

/** Reads XMLUnit's placeholders, such as `${xmlunit.isNumber}`. */
function placeholderReader(options: ValuePattern): (text: string) => { name: string; test: TextTest } | undefined {
  if (!options.enablePlaceholders) return () => undefined
  const { placeholderOpeningDelimiterRegex: opening = '\\$\\{', placeholderClosingDelimiterRegex: closing = '\\}' } =
    options
  const form = searchRegExp(`(?s)^\\s*(?:${opening})\\s*xmlunit\\.(\\w+)(?:\\((.*)\\))?\\s*(?:${closing})\\s*$`)
  return (text) => {
    const [, name, argument] = form.exec(text) ?? []
    if (name === undefined) return undefined
    if (name === 'ignore') return { name, test: () => true }
    if (name === 'isDateTime') return { name, test: (actual = '') => parseMoment(actual, argument) !== undefined }
    if (name !== 'isNumber' && name !== 'matchesRegex')
      throw new Error(`xmlunit.${name} is not a placeholder. Use ignore, isNumber, isDateTime or matchesRegex.`)
    const expression = name === 'isNumber' ? /^[-+]?\d*\.?\d+([eE][-+]?\d+)?$/ : searchRegExp(argument ?? '')
    return { name, test: (actual) => actual !== undefined && expression.test(actual.trim()) }
  }
}
