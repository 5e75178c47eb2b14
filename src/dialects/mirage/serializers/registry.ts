import { type Fields, getOwn, isPlain, setOwn } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { asText } from '../db-table.ts'
import { MirageError } from '../errors.ts'
import { camelize, dasherize } from '../inflection.ts'
import { Collection } from '../orm/collection.ts'
import type { Schema } from '../orm/schema.ts'
import { type Resource, Serializer, type SerializerLookup } from './serializer.ts'

/** The serializers of one server: each model's own, else the application's. */
export class SerializerRegistry implements SerializerLookup {
  readonly schema: Schema
  readonly #classes = new Map<string, typeof Serializer>()

  constructor(schema: Schema) {
    this.schema = schema
  }

  registerSerializers(classes: Readonly<Record<string, typeof Serializer>> = {}): void {
    for (const [name, Class] of Object.entries(classes)) this.#classes.set(camelize(name), Class)
  }

  serializerFor(name: string | undefined, request?: unknown): Serializer {
    const Class = this.#classes.get(camelize(name ?? '')) ?? this.#classes.get('application') ?? Serializer
    return new Class(this, name, request)
  }

  /** What is not a model, a collection or a list of collections stays as it is. */
  serialize(value: unknown, request: unknown, name?: string): unknown {
    if (name !== undefined && !this.#classes.has(camelize(name))) {
      throw new MirageError(
        `Mirage: You passed in ${name} as an explicit serializer type but that serializer doesn't exist.`,
      )
    }
    if (this.schema.isModel(value) || value instanceof Collection) {
      return this.serializerFor(name ?? (value as Resource).modelName, request).serialize(value, request)
    }
    if (!Array.isArray(value) || value.length === 0 || !value.every((item) => item instanceof Collection)) return value
    return Object.assign({}, ...value.map((collection) => this.serialize(collection, request) as object)) as Fields
  }

  /** The attributes and foreign keys that a request's body gives a model. */
  attributesIn(body: unknown, modelName: string): Fields {
    const data = getOwn(this.serializerFor(modelName).normalize(body), 'data')
    if (!isPlain(data) || !(isPlain(data.attributes) || typeof data.type === 'string' || isPlain(data.relationships))) {
      throw new MirageError(
        "Mirage: You're using a shorthand or #normalizedRequestAttrs, but your serializer's normalize function did not return " +
          `a valid JSON:API document. The body for ${modelName} was ${preview(body)}.`,
        400,
      )
    }
    const attributes: Fields = {}
    for (const [name, value] of Object.entries(isPlain(data.attributes) ? data.attributes : {}))
      setOwn(attributes, camelize(name), value)
    for (const [name, relationship] of Object.entries(isPlain(data.relationships) ? data.relationships : {})) {
      const association = this.schema.typeOf(modelName).associations.get(camelize(name))
      if (!association) {
        throw new MirageError(
          `Mirage: You're passing the relationship '${name}' to the '${modelName}' model, but it has no such association.`,
          400,
        )
      }
      const identify = (linkage: unknown): unknown => {
        const id = getOwn(linkage, 'id') ?? null
        if (!association.isPolymorphic || id === null) return id
        return { type: dasherize(this.schema.inflector.singularize(asText(getOwn(linkage, 'type')))), id }
      }
      const linkage = getOwn(relationship, 'data')
      if (linkage !== undefined)
        attributes[association.foreignKey] = Array.isArray(linkage) ? linkage.map(identify) : identify(linkage)
    }
    if (data.id !== undefined) attributes.id = data.id
    return attributes
  }
}
