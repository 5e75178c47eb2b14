import { transact } from '../../data/transaction.ts'
import { type Fields, getOwn } from '../../data/values.ts'
import type { Database } from './db.ts'
import { MirageError } from './errors.ts'
import { AssociationHelper, evaluateAttributes, type FactoryBlueprint, Trait } from './factory.ts'
import { camelize } from './inflection.ts'
import type { Schema } from './orm/schema.ts'

type AfterCreate = (created: unknown, server: object) => unknown

/** Makes records from factories: `server.build` and `server.create`. */
export class Builder {
  readonly #server: object
  readonly #schema: Schema
  readonly #database: Database
  readonly #factories = new Map<string, FactoryBlueprint>()
  readonly #sequences = new Map<string, number>()

  constructor(server: object, schema: Schema, database: Database) {
    this.#server = server
    this.#schema = schema
    this.#database = database
  }

  add(factories: Readonly<Record<string, unknown>>): void {
    for (const [name, factory] of Object.entries(factories)) {
      this.#factories.set(camelize(name), factory as FactoryBlueprint)
      this.#database.collection(this.#schema.toCollectionName(name))
    }
  }

  factoryFor(type: string): FactoryBlueprint | undefined {
    return this.#factories.get(camelize(type))
  }

  build(type: string, options: readonly unknown[]): Fields {
    const name = camelize(type)
    const overrides = (options.find((option) => typeof option === 'object' && option !== null) ?? {}) as Fields
    const definitions: Fields = Object.fromEntries(
      this.#layers(type, options)
        .flatMap((layer) => Object.entries(layer))
        .filter(([member, value]) => member !== 'afterCreate' && !(value instanceof Trait)),
    )
    const sequence = this.#sequences.get(name) ?? 0
    this.#sequences.set(name, sequence + 1)
    return evaluateAttributes(this.#withAssociations(type, { ...definitions, ...overrides }), sequence)
  }

  create(type: string, options: readonly unknown[]): unknown {
    const modelType = this.#schema.findType(type)
    if (!modelType && !this.#factories.has(camelize(type))) {
      throw new MirageError(
        `Mirage: You called server.create('${type}') but no model or factory was found. ` +
          "Make sure you're passing in the singularized version of the model or factory name.",
      )
    }
    return transact(() => {
      const attributes = this.build(type, options)
      const created = modelType
        ? modelType.create(attributes)
        : this.#database.collection(this.#schema.toCollectionName(type)).insert(attributes)
      for (const { afterCreate } of this.#layers(type, options))
        (afterCreate as AfterCreate | undefined)?.(created, this.#server)
      return created
    })
  }

  /** The factory's own attributes, and then those of each trait that is asked for. */
  #layers(type: string, options: readonly unknown[]): Fields[] {
    const base = this.factoryFor(type)?.attrs ?? {}
    const traits = options.flatMap((option): Fields[] => {
      if (typeof option !== 'string') return []
      const found = getOwn(base, option)
      if (found instanceof Trait) return [found.extension]
      throw new MirageError(`'${option}' trait is not registered in '${type}' factory`)
    })
    return [base, ...traits]
  }

  #withAssociations(type: string, definitions: Fields): Fields {
    for (const [name, helper] of Object.entries(definitions)) {
      if (!(helper instanceof AssociationHelper)) continue
      const association = this.#schema.findType(type)?.associations.get(name)
      const isEndless = association?.modelName === association?.owner.name && helper.traitsAndOverrides.length === 0
      const isGiven = association !== undefined && Object.hasOwn(definitions, association.foreignKey)
      if (association?.type !== 'belongsTo' || association.isPolymorphic || (isEndless && !isGiven)) {
        throw new MirageError(
          `Mirage: You're using the \`association\` factory helper on the '${name}' attribute of your ${type} factory, ` +
            'but that attribute is not a `belongsTo` association to one other model. Create it in `afterCreate`.',
        )
      }
      delete definitions[name]
      if (!isGiven)
        definitions[association.foreignKey] = (
          this.create(association.modelName, helper.traitsAndOverrides) as Fields
        ).id
    }
    return definitions
  }
}

export function repeat<Item>(count: unknown, make: () => Item): Item[] {
  if (!Number.isInteger(count))
    throw new MirageError(`Mirage: second argument has to be an integer, you passed: ${typeof count}`)
  return transact(() => Array.from({ length: count as number }, make))
}
