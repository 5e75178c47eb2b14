import { isRecord } from '../../../match/kind.ts'
import { asDouble, isNumber } from './value.ts'

/** A value that a path has reached, and where it hangs. */
export interface Found {
  readonly value: unknown
  readonly parent?: object
  readonly key?: string | number
}

export interface Walk {
  readonly root: unknown
  /** A missing last property counts as `null`, as it does in WireMock's templates. */
  readonly leafToNull: boolean
}

export interface Step {
  /** It can give several values, so the path gives a list. */
  readonly fansOut?: boolean
  /** Nothing when the step does not apply to this kind of value. */
  take(value: unknown, walk: Walk, isLast: boolean): Found[] | undefined
  /** What it gives for each value in a deep scan, where that differs. */
  scan?(value: unknown, walk: Walk): Found[]
}

const at = (parent: object, key: string | number): Found => ({
  value: (parent as Record<string, unknown>)[key],
  parent,
  key,
})

function childrenOf(value: unknown): Found[] | undefined {
  if (Array.isArray(value)) return value.map((_, index) => at(value, index))
  return isRecord(value) ? Object.keys(value).map((key) => at(value, key)) : undefined
}

export const wildcardStep: Step = { fansOut: true, take: childrenOf }

export function propertyStep(names: readonly string[]): Step {
  return {
    take(value, { leafToNull }, isLast): Found[] | undefined {
      if (!isRecord(value)) return undefined
      const found = names.flatMap((name): Found[] =>
        Object.hasOwn(value, name) ? [at(value, name)] : isLast && leafToNull ? [{ value: null, key: name }] : [],
      )
      if (names.length === 1 || !isLast) return found
      return [{ value: Object.fromEntries(found.map(({ key = '', value: member }) => [key, member])) }]
    },
  }
}

export function indexStep(indexes: readonly number[]): Step {
  return {
    fansOut: indexes.length > 1,
    take: (value) =>
      Array.isArray(value)
        ? indexes
            .map((index) => (index < 0 ? index + value.length : index))
            .flatMap((index) => (index in value ? [at(value, index)] : []))
        : undefined,
  }
}

export function sliceStep(start: number | undefined, end: number | undefined): Step {
  return { fansOut: true, take: (value) => (Array.isArray(value) ? childrenOf(value)?.slice(start, end) : undefined) }
}

/** Unlike RFC 9535, Jayway tries a filter on an object itself, and not on its members. */
export function filterStep(accepts: (value: unknown, walk: Walk) => boolean): Step {
  const itself = (value: unknown, walk: Walk): Found[] => (isRecord(value) && accepts(value, walk) ? [{ value }] : [])
  return {
    fansOut: true,
    scan: itself,
    take(value, walk): Found[] | undefined {
      if (Array.isArray(value)) return childrenOf(value)?.filter((child) => accepts(child.value, walk))
      return isRecord(value) ? itself(value, walk) : undefined
    },
  }
}

export function deepScanStep(step: Step): Step {
  return {
    fansOut: true,
    take(start, walk, isLast): Found[] {
      const found: Found[][] = []
      const visit = (value: unknown): void => {
        const children = childrenOf(value)
        if (!children) return
        found.push(step.scan?.(value, walk) ?? step.take(value, walk, isLast) ?? [])
        for (const child of children) visit(child.value)
      }
      visit(start)
      return found.flat()
    },
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)
const mean = (numbers: number[]): number => sum(numbers) / numbers.length
const statistic = (compute: (numbers: number[]) => number) => (value: unknown) => {
  const numbers = Array.isArray(value) ? value.filter(isNumber).map(Number) : []
  return numbers.length === 0 ? undefined : asDouble(compute(numbers))
}
const itemAt = (value: unknown, index: unknown): unknown => (Array.isArray(value) ? value.at(Number(index)) : undefined)
const lengthOf = (value: unknown): number | null => childrenOf(value)?.length ?? null

const FUNCTIONS: Record<string, (value: unknown, ...given: unknown[]) => unknown> = {
  length: lengthOf,
  size: lengthOf,
  sum: statistic(sum),
  avg: statistic(mean),
  min: statistic((numbers) => numbers.reduce((least, number) => Math.min(least, number))),
  max: statistic((numbers) => numbers.reduce((most, number) => Math.max(most, number))),
  stddev: statistic((numbers) => Math.sqrt(mean(numbers.map((number) => number ** 2)) - mean(numbers) ** 2)),
  keys: (value) => (isRecord(value) ? Object.keys(value) : null),
  first: (value) => itemAt(value, 0),
  last: (value) => itemAt(value, -1),
  index: itemAt,
  concat: (value, ...given) => [Array.isArray(value) ? value : [], given].flat().join(''),
  append: (value, ...given) => (Array.isArray(value) ? [value, given].flat() : value),
}

export function functionStep(name: string, given: readonly ((value: unknown, walk: Walk) => unknown)[]): Step {
  const apply = Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name] : undefined
  if (!apply) throw new SyntaxError(`${name}() is not one of ${Object.keys(FUNCTIONS).join(', ')}`)
  return {
    take(value, walk): Found[] {
      const result = apply(value, ...given.map((read) => read(value, walk)))
      return result === undefined ? [] : [{ value: result }]
    },
  }
}

/** Every place that the steps reach, or nothing when the path breaks off before it fans out. */
export function walkSteps(steps: readonly Step[], start: unknown, walk: Walk): Found[] | undefined {
  let found: Found[] = [{ value: start }]
  let fanned = false
  for (const [index, step] of steps.entries()) {
    const next = found.map(({ value }) => step.take(value, walk, index === steps.length - 1))
    if (!fanned && (next[0] === undefined || (next[0].length === 0 && !step.fansOut))) return undefined
    found = next.flatMap((places) => places ?? [])
    fanned ||= step.fansOut === true
  }
  return found
}

/** The one value of a definite path, the list of any other, or nothing. */
export function readSteps(steps: readonly Step[], start: unknown, walk: Walk): unknown {
  const values = walkSteps(steps, start, walk)?.map(({ value }) => value)
  return steps.some((step) => step.fansOut) ? values : values?.[0]
}
