import { isRecord } from '../../../match/kind.ts'
import { AnswerError } from '../errors.ts'
import { isNumber } from '../json/value.ts'

/** Bounds whatever a helper builds from a number, which may have come from the request. */
const MAX_GENERATED = 100_000

interface Traits {
  /** What `{{value}}` gives. */
  readonly print?: () => string
  /** Named members besides its own. */
  readonly member?: (name: string) => unknown
  /** It stands for its text wherever one value is wanted. */
  readonly scalar?: boolean
}

const traits = /* @__PURE__ */ new WeakMap<object, Traits>()

/** Lets a list or an object behave in templates as its Java class does. */
export function withTraits<Value extends object>(value: Value, given: Traits): Value {
  traits.set(value, given)
  return value
}

/** The values of a header or a parameter: a list that prints as its first item. */
export function valueList(values: readonly string[]): readonly string[] {
  const member = (name: string): unknown =>
    name === 'first'
      ? values[0]
      : name === 'last'
        ? values.at(-1)
        : /^-\d+$/.test(name)
          ? values.at(Number(name) - 1)
          : undefined
  return withTraits([...values], { print: () => values[0] ?? '', member, scalar: true })
}

export function valueLists(groups: ReadonlyMap<string, readonly string[]>): Record<string, readonly string[]> {
  return Object.fromEntries([...groups].map(([name, values]) => [name, valueList(values)]))
}

/** A value as Java would print it. */
export function print(value: unknown): string {
  if (value == null) return ''
  const own = typeof value === 'object' ? traits.get(value)?.print : undefined
  if (own) return own()
  const inner = (item: unknown): string => (item == null ? 'null' : print(item))
  if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`
  if (!isRecord(value)) return (value as string | number | boolean).toString()
  const members = Object.entries(value).map(([key, member]) => `${key}=${inner(member)}`)
  return `{${members.join(', ')}}`
}

export function scalarOf(value: unknown): unknown {
  return typeof value === 'object' && value !== null && traits.get(value)?.scalar ? print(value) : value
}

/** Only own data can be reached, never a prototype. */
export function memberOf(value: unknown, name: string): unknown {
  if (typeof value !== 'object' || value === null || isNumber(value)) return undefined
  if (Object.hasOwn(value, name)) return (value as Record<string, unknown>)[name]
  return traits.get(value)?.member?.(name) ?? (name === 'size' && Array.isArray(value) ? value.length : undefined)
}

export function isTruthy(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0
  return isNumber(value) ? Number(value) !== 0 : Boolean(value)
}

export function toNumber(value: unknown): number {
  return Number(print(value))
}

export function boundedCount(value: unknown): number {
  const count = Math.max(0, Math.trunc(toNumber(value)) || 0)
  if (count <= MAX_GENERATED) return count
  throw new AnswerError(400, `A template was asked for ${count} items, and makes at most ${MAX_GENERATED}.`)
}

/** How WireMock's helpers report bad input: in the response, in place of their result. */
export function complaint(problem: string): string {
  return `[ERROR: ${problem}]`
}
