import { wholeMatchRegExp } from '../java/regex.ts'
import { OPERATORS } from './path-operators.ts'
import {
  deepScanStep,
  filterStep,
  type Found,
  functionStep,
  indexStep,
  propertyStep,
  readSteps,
  sliceStep,
  type Step,
  type Walk,
  walkSteps,
  wildcardStep,
} from './path-steps.ts'
import { parseJson } from './value.ts'

/**
 * A path in the dialect of Jayway's JsonPath, which WireMock uses. A library for RFC 9535 cannot stand in, even after
 * a translation: there a filter tests an object's members and not the object, `==` never coerces, no function can end
 * a path, and a path that breaks off looks like one that selects nothing.
 */
export interface JsonPath {
  /** One value for a definite path and a list for any other. Nothing when the path is not there. */
  read(root: unknown, leafToNull?: boolean): unknown
  locate(root: unknown): Found[]
}

type Reader<Value = unknown> = (current: unknown, walk: Walk) => Value

const QUOTED = /^(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/s
const MAX_LENGTH = 2000

export function compileJsonPath(expression: string): JsonPath {
  const text = expression.trim()
  let steps: Step[]
  try {
    if (text.length > MAX_LENGTH) throw new SyntaxError(`it is longer than ${MAX_LENGTH} characters`)
    steps = new PathParser(/^[$@]/.test(text) ? text.slice(1) : `.${text}`).whole()
  } catch (error) {
    const problem = `${JSON.stringify(expression)} is not a valid JSONPath expression: ${(error as Error).message}.`
    throw new SyntaxError(problem, { cause: error })
  }
  return {
    read: (root, leafToNull = false) => readSteps(steps, root, { root, leafToNull }),
    locate: (root) => walkSteps(steps, root, { root, leafToNull: false }) ?? [],
  }
}

class PathParser {
  #rest: string

  constructor(text: string) {
    this.#rest = text
  }

  whole(): Step[] {
    const steps = this.#steps(/^[^.[(\s]+/)
    return this.#rest === '' ? steps : this.#fail()
  }

  #take(form: RegExp): RegExpExecArray | null {
    const found = form.exec(this.#rest)
    if (found) this.#rest = this.#rest.slice(found[0].length)
    return found
  }

  #expect(form: RegExp): RegExpExecArray {
    return this.#take(form) ?? this.#fail()
  }

  #fail(): never {
    throw new SyntaxError(this.#rest === '' ? 'it ends too early' : `it breaks off at ${JSON.stringify(this.#rest)}`)
  }

  #steps(nameForm: RegExp): Step[] {
    const steps: Step[] = []
    while (/^[.[]/.test(this.#rest)) {
      const dots = this.#take(/^\.\.?/)?.[0]
      const step = this.#take(/^\[\s*/) ? this.#bracket() : this.#named(nameForm)
      steps.push(dots === '..' ? deepScanStep(step) : step)
    }
    return steps
  }

  #named(nameForm: RegExp): Step {
    const [name] = this.#expect(nameForm)
    if (name === '*') return wildcardStep
    if (!this.#take(/^\(\s*/)) return propertyStep([name])
    const given = this.#rest.startsWith(')') ? [] : this.#list(() => this.#operand())
    this.#expect(/^\s*\)/)
    return functionStep(name, given)
  }

  #bracket(): Step {
    const step = this.#selector()
    this.#expect(/^\s*\]/)
    return step
  }

  #selector(): Step {
    if (this.#take(/^\*/)) return wildcardStep
    if (this.#take(/^\?/)) return filterStep(this.#either())
    if (QUOTED.test(this.#rest)) return propertyStep(this.#list(() => this.#text()))
    const slice = this.#take(/^(-?\d+)?\s*:\s*(-?\d+)?/)
    if (slice) return sliceStep(Number(slice[1] ?? 0), slice[2] === undefined ? undefined : Number(slice[2]))
    return indexStep(this.#list(() => Number(this.#expect(/^-?\d+/)[0])))
  }

  #list<Item>(readItem: () => Item): Item[] {
    const items = [readItem()]
    while (this.#take(/^\s*,\s*/)) items.push(readItem())
    return items
  }

  #text(): string {
    const [, single, double] = this.#expect(QUOTED)
    return (single ?? double ?? '').replace(/\\(u[\da-fA-F]{4}|[bfnrt])|\\(.)/gs, (escape, known, other: string) =>
      known ? (JSON.parse(`"${escape}"`) as string) : other,
    )
  }

  #either(): Reader<boolean> {
    const left = this.#both()
    if (!this.#take(/^\s*\|\|/)) return left
    const right = this.#either()
    return (current, walk) => left(current, walk) || right(current, walk)
  }

  #both(): Reader<boolean> {
    const left = this.#test()
    if (!this.#take(/^\s*&&/)) return left
    const right = this.#both()
    return (current, walk) => left(current, walk) && right(current, walk)
  }

  #test(): Reader<boolean> {
    if (this.#take(/^\s*!/)) {
      const inner = this.#test()
      return (current, walk) => !inner(current, walk)
    }
    if (this.#take(/^\s*\(/)) {
      const inner = this.#either()
      this.#expect(/^\s*\)/)
      return inner
    }
    const left = this.#operand()
    const name = this.#take(/^\s*([=!]==?|=~|[<>]=?|[a-z]+)/i)?.[1]?.toLowerCase()
    if (name === undefined) return (current, { root }) => left(current, { root, leafToNull: false }) !== undefined
    const operator = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : undefined
    if (!operator) throw new SyntaxError(`"${name}" is not an operator`)
    const right = this.#operand()
    return (current, walk) => operator(left(current, walk), right(current, walk))
  }

  #operand(): Reader {
    this.#take(/^\s*/)
    const start = this.#take(/^[@$]/)?.[0]
    if (start) {
      const steps = this.#steps(/^[^.[\]()\s<>=!~&|,]+/)
      return (current, walk) => readSteps(steps, start === '@' ? current : walk.root, walk)
    }
    const value = this.#literal()
    return () => value
  }

  #literal(): unknown {
    if (QUOTED.test(this.#rest)) return this.#text()
    const expression = this.#take(/^\/((?:[^/\\]|\\.)*)\/([a-zA-Z]*)/s)
    if (expression) return wholeMatchRegExp(expression[1] ?? '', expression[2])
    if (this.#take(/^\[\s*/)) {
      const items = this.#rest.startsWith(']') ? [] : this.#list(() => this.#literal())
      this.#expect(/^\s*\]/)
      return items
    }
    if (this.#take(/^\{\s*/)) {
      const members = this.#rest.startsWith('}') ? [] : this.#list(() => this.#member())
      this.#expect(/^\s*\}/)
      return Object.fromEntries(members)
    }
    return parseJson(this.#expect(/^(?:true|false|null|-?\d[\d.eE+-]*)/)[0])
  }

  #member(): [string, unknown] {
    const key = this.#text()
    this.#expect(/^\s*:\s*/)
    return [key, this.#literal()]
  }
}
