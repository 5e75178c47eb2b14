import { type Fields, getAt, getOwn } from '../../../data/values.ts'
import type { Loose } from '../db.ts'
import { MirageError } from '../errors.ts'
import { subclass } from '../extend.ts'
import { camelize } from '../inflection.ts'
import type { Association } from '../orm/association.ts'
import { Collection } from '../orm/collection.ts'
import type { Model } from '../orm/model.ts'
import type { Schema } from '../orm/schema.ts'
import { buildDocument } from './rooted-document.ts'

export type Resource = Model | Collection<Model>

export interface SerializerLookup {
  readonly schema: Schema
  serializerFor(modelName: string | undefined, request?: unknown): Serializer
}

/** What `extend` may override. Other members are allowed, as helpers. */
export type SerializerMembers = Partial<Omit<Serializer, 'serialize' | 'normalize'>> & {
  serialize?(resource: Loose, request: Loose): unknown
  normalize?(payload: Loose): unknown
  links?(model: Loose): unknown
  typeKeyForModel?(model: Loose): string
  shouldIncludeLinkageData?(relationship: string, model: Loose): boolean
  [helper: string]: Loose
}

/** Turns models into JSON under a root key, with related models beside them or embedded. */
export class Serializer {
  declare attrs: readonly string[] | undefined
  declare include: readonly string[] | ((request: Loose, resource: Loose) => readonly string[]) | undefined
  declare embed: boolean | ((relationship: string) => boolean) | undefined
  /** The key under which the id is shown. */
  declare primaryKey: string | undefined
  declare root: boolean | undefined
  declare serializeIds: 'included' | 'always' | 'never' | undefined
  readonly registry: SerializerLookup
  readonly schema: Schema
  readonly type: string | undefined
  readonly request: Loose

  constructor(registry: SerializerLookup, type?: string, request: unknown = {}) {
    this.registry = registry
    this.schema = registry.schema
    this.type = type
    this.request = request
  }

  static extend<Base extends typeof Serializer>(this: Base, members?: SerializerMembers & ThisType<Loose>): Base {
    return subclass(this, members)
  }

  serialize(resource: Loose, request?: Loose): Loose {
    return buildDocument(this, resource as Resource, request)
  }

  /** Turns a request's body into a JSON:API document, which is what shorthands read. */
  normalize(payload: Loose): Loose {
    return payload
  }

  keyForAttribute(name: string): string {
    return name
  }

  keyForId(): string {
    return this.primaryKey ?? 'id'
  }

  valueForId(id: Loose): unknown {
    return id
  }

  keyForModel(modelName: string): string {
    return camelize(modelName)
  }

  keyForCollection(modelName: string): string {
    return this.schema.inflector.pluralize(this.keyForModel(modelName))
  }

  keyForResource(resource: Loose): string {
    const { modelName = 'model' } = resource as Resource
    return this.isCollection(resource) ? this.keyForCollection(modelName) : this.keyForModel(modelName)
  }

  keyForRelationship(modelName: string): string {
    return camelize(this.schema.inflector.pluralize(modelName))
  }

  keyForEmbeddedRelationship(relationship: string): string {
    return camelize(relationship)
  }

  keyForRelationshipIds(relationship: string): string {
    return `${this.schema.inflector.singularize(camelize(relationship))}Ids`
  }

  keyForForeignKey(relationship: string): string {
    return `${camelize(relationship)}Id`
  }

  keyForPolymorphicForeignKeyId(relationship: string): string {
    return `${camelize(relationship)}Id`
  }

  keyForPolymorphicForeignKeyType(relationship: string): string {
    return `${camelize(relationship)}Type`
  }

  /** The ids that a request to a coalescing shorthand asks for. */
  getCoalescedIds(request: Loose): unknown {
    return getAt(request, ['queryParams', 'ids'])
  }

  serializerFor(modelName: string): Serializer {
    return this.registry.serializerFor(modelName, this.request)
  }

  isModel(value: unknown): boolean {
    return this.schema.isModel(value)
  }

  isCollection(value: unknown): boolean {
    return value instanceof Collection
  }

  isModelOrCollection(value: unknown): boolean {
    return this.isModel(value) || this.isCollection(value)
  }

  /** The attributes to show, under their keys, without the foreign keys. */
  attributesOf(model: Model): Fields {
    const { foreignKeys } = this.schema.typeOf(model.modelName)
    const names = (this.attrs ?? Object.keys(model.attrs)).filter((name) => !foreignKeys.has(name))
    return Object.fromEntries(
      names.map((name) =>
        name === 'id'
          ? [this.keyForAttribute(this.keyForId()), this.valueForId(model.id)]
          : [this.keyForAttribute(name), getOwn(model.attrs, name)],
      ),
    )
  }

  includedNames(request: unknown, primary: Resource): readonly string[] {
    return (typeof this.include === 'function' ? this.include(request, primary) : this.include) ?? []
  }

  associationOf(model: Model, name: string, status?: number): Association {
    const association = this.schema.typeOf(model.modelName).associations.get(camelize(name))
    if (association) return association
    throw new MirageError(
      `Mirage: You tried to include "${name}" with ${model.toString()} but no association named "${name}" is defined on the model.`,
      status,
    )
  }
}
