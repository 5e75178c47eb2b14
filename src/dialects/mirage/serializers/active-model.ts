import { type Fields, isPlain, setOwn } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import type { Loose } from '../db.ts'
import { MirageError } from '../errors.ts'
import { camelize, underscore } from '../inflection.ts'
import { Serializer } from './serializer.ts'

/** Rails' conventions: names with underscores, and the ids of every relation. */
export class ActiveModelSerializer extends Serializer {
  /** Whether `normalize` reads foreign keys as relationships. */
  declare normalizeIds: boolean

  static {
    Object.assign(this.prototype, { serializeIds: 'always', normalizeIds: true })
  }

  override keyForAttribute(name: string): string {
    return underscore(name)
  }

  override keyForModel(modelName: string): string {
    return underscore(modelName)
  }

  override keyForRelationship(modelName: string): string {
    return this.schema.inflector.pluralize(underscore(modelName))
  }

  override keyForEmbeddedRelationship(relationship: string): string {
    return underscore(relationship)
  }

  override keyForRelationshipIds(relationship: string): string {
    return `${underscore(this.schema.inflector.singularize(relationship))}_ids`
  }

  override keyForForeignKey(relationship: string): string {
    return `${underscore(relationship)}_id`
  }

  override keyForPolymorphicForeignKeyId(relationship: string): string {
    return `${underscore(relationship)}_id`
  }

  override keyForPolymorphicForeignKeyType(relationship: string): string {
    return `${underscore(relationship)}_type`
  }

  override normalize(payload: Loose): Loose {
    const [root = '', fields] = (isPlain(payload) && Object.entries(payload)[0]) || []
    const type = this.schema.findType(root) ?? this.schema.findType(this.type ?? '')
    if (!isPlain(fields) || !type) {
      const example = `{ "${this.keyForModel(this.type ?? 'user')}": {} }`
      throw new MirageError(
        `Mirage: The body must hold the attributes under the model's name, as in ${example}, but is ${preview(payload)}.`,
        400,
      )
    }
    const { id, ...rest } = fields
    const [attributes, relationships]: [Fields, Fields] = [{}, {}]
    for (const [key, value] of Object.entries(rest)) {
      const association = [...type.associations.values()].find(
        ({ name, type }) =>
          key === (type === 'hasMany' ? this.keyForRelationshipIds(name) : this.keyForForeignKey(name)),
      )
      if (!association || !this.normalizeIds) {
        setOwn(attributes, key, value)
        continue
      }
      const identify = (other: unknown): unknown =>
        isPlain(other) ? other : { type: association.modelName, id: other }
      setOwn(relationships, association.name, {
        data: value === null ? null : Array.isArray(value) ? value.map(identify) : identify(value),
      })
    }
    return {
      data: {
        type: this.schema.inflector.pluralize(root),
        ...(id === undefined ? {} : { id }),
        attributes,
        relationships,
      },
    }
  }
}

/** Ember's REST conventions: names in camel case, and ids under the relation's own name. */
export class RestSerializer extends ActiveModelSerializer {
  override keyForAttribute(name: string): string {
    return camelize(name)
  }

  override keyForModel(modelName: string): string {
    return camelize(modelName)
  }

  override keyForRelationship(modelName: string): string {
    return camelize(this.schema.inflector.pluralize(modelName))
  }

  override keyForEmbeddedRelationship(relationship: string): string {
    return camelize(relationship)
  }

  override keyForRelationshipIds(relationship: string): string {
    return camelize(this.schema.inflector.pluralize(relationship))
  }

  override keyForForeignKey(relationship: string): string {
    return camelize(relationship)
  }
}
