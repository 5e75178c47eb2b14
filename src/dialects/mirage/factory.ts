import { type Fields, isPlain } from '../../data/values.ts'
import type { Loose } from './db.ts'
import { MirageError } from './errors.ts'

/** A named set of attributes, and perhaps an `afterCreate`, that `server.create` can ask for. */
export class Trait {
  readonly extension: Fields

  constructor(extension: Fields) {
    this.extension = extension
  }
}

/** Stands for a related model that is created with its owner. */
export class AssociationHelper {
  readonly traitsAndOverrides: readonly unknown[]

  constructor(traitsAndOverrides: readonly unknown[]) {
    this.traitsAndOverrides = traitsAndOverrides
  }
}

export function trait(extension: Record<string, Loose> & ThisType<Loose>): Trait {
  return new Trait(extension)
}

export function association(...traitsAndOverrides: (string | object)[]): AssociationHelper {
  return new AssociationHelper(traitsAndOverrides)
}

export class FactoryBlueprint {
  readonly attrs: Fields

  constructor(attrs: Fields = {}) {
    this.attrs = attrs
  }

  extend(attrs: object = {}): FactoryBlueprint {
    return new FactoryBlueprint({ ...this.attrs, ...attrs })
  }
}

/** Calls the functions among the attributes with the sequence number. Each may read the others through `this`. */
export function evaluateAttributes(definitions: Fields, sequence: number): Fields {
  const values = new Map<string, unknown>()
  const underway: string[] = []
  const context = {}
  const evaluate = (definition: unknown): unknown => {
    if (typeof definition === 'function') return definition.call(context, sequence)
    if (Array.isArray(definition)) return definition.map(evaluate)
    return isPlain(definition)
      ? Object.fromEntries(Object.entries(definition).map(([name, inner]) => [name, evaluate(inner)]))
      : definition
  }
  const read = (name: string): unknown => {
    if (values.has(name)) return values.get(name)
    if (underway.includes(name))
      throw new MirageError(`Mirage: Cyclic dependency in properties ${[...underway, name].join(' → ')}.`)
    underway.push(name)
    values.set(name, evaluate(definitions[name]))
    underway.pop()
    return values.get(name)
  }
  const names = Object.keys(definitions)
  for (const name of names) Object.defineProperty(context, name, { get: () => read(name), enumerable: true })
  return Object.fromEntries(names.map((name) => [name, read(name)]))
}
