import { getOwn, isDate, isPlain, isSame, type Path } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'

export type PredicateFunction<Value> = (value: Value) => unknown

/** The fields that a record must have. A function tests its field; anything else over an array must fit every item. */
export type Condition<Value> =
  | PredicateFunction<Value>
  | Extract<Value, null>
  | (NonNullable<Value> extends Date | string | number | boolean | bigint
      ? Value
      : NonNullable<Value> extends readonly (infer Item)[]
        ? Value | (Item extends object ? FieldConditions<Item> : Item)
        : FieldConditions<NonNullable<Value>>)

type FieldConditions<Fields> = { [Name in keyof Fields]?: Condition<Fields[Name]> }

type Part<Value> = Query<Value> | Condition<Value> | PredicateFunction<Value>

/** A value that every match has at `path`, unless an array lies on the way. */
export interface Equality {
  readonly path: Path
  readonly value: unknown
}

const equalities = /* @__PURE__ */ new WeakMap<object, readonly Equality[]>()

export function equalitiesOf(query: object): readonly Equality[] {
  return equalities.get(query) ?? []
}

/** A test of records. Each method gives a new query, and one without any condition matches nothing. */
export class Query<Value> {
  readonly #predicate: PredicateFunction<Value> | undefined

  constructor(predicate?: PredicateFunction<NoInfer<Value>>) {
    this.#predicate = predicate
  }

  test(value: Value): boolean {
    return Boolean(this.#predicate?.(value))
  }

  where(condition: Condition<Value> | PredicateFunction<Value>): Query<Value> {
    return this.and(condition)
  }

  and(...conditions: Part<Value>[]): Query<Value> {
    const parts = this.#with(conditions)
    const query = new Query<Value>((value) => parts.every((part) => fits(part, value)))
    equalities.set(
      query,
      parts.flatMap((part) => findEqualities(part, [])),
    )
    return query
  }

  or(...conditions: Part<Value>[]): Query<Value> {
    const parts = this.#with(conditions)
    return new Query<Value>((value) => parts.some((part) => fits(part, value)))
  }

  #with(conditions: unknown[]): unknown[] {
    const misfit = conditions.findIndex(
      (part) => typeof part !== 'function' && !isPlain(part) && !(part instanceof Query),
    )
    if (misfit !== -1) {
      throw new TypeError(
        `[mockloom] A query's condition is an object, a function or a Query, not ${preview(conditions[misfit])}.`,
      )
    }
    return this.#predicate ? [this, ...conditions] : conditions
  }
}

function fits(condition: unknown, value: unknown): boolean {
  if (value === undefined) return false
  if (typeof condition === 'function') return Boolean((condition as PredicateFunction<unknown>)(value))
  if (condition instanceof Query) return condition.test(value)
  if (Array.isArray(value) && condition !== null && !Array.isArray(condition)) {
    return value.every((item) => fits(condition, item))
  }
  if (!isPlain(condition)) return condition === value || (typeof condition === 'object' && isSame(condition, value))
  return value !== null && Object.keys(condition).every((name) => fits(condition[name], getOwn(value, name)))
}

function findEqualities(condition: unknown, path: Path): readonly Equality[] {
  if (condition instanceof Query) return path.length === 0 ? equalitiesOf(condition) : []
  if (isPlain(condition))
    return Object.keys(condition).flatMap((name) => findEqualities(condition[name], [...path, name]))
  const isLiteral = isDate(condition) || (typeof condition !== 'function' && typeof condition !== 'object')
  return isLiteral && path.length > 0 ? [{ path, value: condition }] : []
}
