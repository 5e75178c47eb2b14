import type { Fields } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import type { RecordQuery } from '../db-table.ts'
import type { Database, Db } from '../db.ts'
import { MirageError } from '../errors.ts'
import { camelize, dasherize, type Inflector } from '../inflection.ts'
import type { Association } from './association.ts'
import type { Collection } from './collection.ts'
import { ModelType } from './model-type.ts'
import { Model } from './model.ts'

/** The models of one server. Each is also a property, such as `schema.blogPosts`. */
export class Schema {
  readonly db: Db
  readonly inflector: Inflector
  readonly #types = new Map<string, ModelType>()
  readonly #database: Database

  constructor(database: Database, inflector: Inflector) {
    this.db = database.facade
    this.inflector = inflector
    this.#database = database
  }

  registerModels(models: Readonly<Record<string, unknown>> = {}): void {
    for (const [name, definition] of Object.entries(models)) this.registerModel(name, definition)
  }

  registerModel(name: string, definition: unknown): this {
    if (definition !== Model && !Object.prototype.isPrototypeOf.call(Model, definition as object)) {
      throw new MirageError(
        `Mirage: The model ${name} is ${preview(definition)}. Write \`Model\` or \`Model.extend({})\`.`,
      )
    }
    const plural = this.toCollectionName(name)
    const type = new ModelType(this, name, definition as typeof Model, this.#database.collection(plural))
    this.#types.set(camelize(name), type)
    return Object.defineProperty(this, plural, { value: type, enumerable: true, configurable: true })
  }

  hasModelForModelName(name: string): boolean {
    return this.findType(name) !== undefined
  }

  toCollectionName(modelName: string): string {
    return camelize(this.inflector.pluralize(modelName))
  }

  toModelName(collectionName: string): string {
    return this.inflector.singularize(dasherize(collectionName))
  }

  new(type: string, attributes?: object): Model {
    return this.typeOf(type).new(attributes)
  }

  create(type: string, attributes?: object): Model {
    return this.typeOf(type).create(attributes)
  }

  all(type: string): Collection<Model> {
    return this.typeOf(type).all()
  }

  none(type: string): Collection<Model> {
    return this.typeOf(type).none()
  }

  first(type: string): Model | null {
    return this.typeOf(type).first()
  }

  find(type: string, ids: unknown): unknown {
    return this.typeOf(type).find(ids)
  }

  findBy(type: string, query: RecordQuery): Model | null {
    return this.typeOf(type).findBy(query)
  }

  findOrCreateBy(type: string, attributes: Fields): Model {
    return this.typeOf(type).findOrCreateBy(attributes)
  }

  where(type: string, query: RecordQuery): Collection<Model> {
    return this.typeOf(type).where(query)
  }

  associationsFor(type: string): Record<string, Association> {
    return Object.fromEntries(this.typeOf(type).associations)
  }

  isModel(value: unknown): value is Model {
    return value instanceof Model
  }

  listTypes(): Iterable<ModelType> {
    return this.#types.values()
  }

  findType(name: string): ModelType | undefined {
    return this.#types.get(camelize(name))
  }

  /** Takes a plural too. */
  typeOf(name: string): ModelType {
    const type = this.findType(name) ?? this.findType(this.inflector.singularize(name))
    if (type) return type
    throw new MirageError(
      `Mirage: You're trying to find model(s) of type ${name} but this collection doesn't exist in the database.`,
    )
  }
}
