import { type Fields, getAt, getOwn, setOwn } from '../../../data/values.ts'
import type { Loose } from '../db.ts'
import { MirageError } from '../errors.ts'
import { dasherize } from '../inflection.ts'
import type { Association } from '../orm/association.ts'
import { Collection } from '../orm/collection.ts'
import type { Model } from '../orm/model.ts'
import { follow, modelsIn } from './rooted-document.ts'
import { type Resource, Serializer } from './serializer.ts'

const MAX_INCLUDE_STEPS = 100

/** https://jsonapi.org: `data`, `relationships`, and `included` by the serializer's list or the `include` parameter. */
export class JSONAPISerializer extends Serializer {
  declare alwaysIncludeLinkageData: boolean | undefined
  /** That of the document that is being written. */
  #graph = new IncludeGraph([])

  override serialize(resource: Loose, request?: Loose): Loose {
    const primary = resource as Resource
    const graph = new IncludeGraph(modelsIn(primary))
    const asked = getAt(request, ['queryParams', 'include'])
    if (typeof asked === 'string') {
      if (asked.split(/[.,]/).length > MAX_INCLUDE_STEPS) {
        throw new MirageError(`Mirage: The include parameter names more than ${MAX_INCLUDE_STEPS} relationships.`, 400)
      }
      for (const model of modelsIn(primary)) {
        for (const path of asked.split(',').filter(Boolean)) this.#walk(graph, model, path, 400)
      }
    } else
      for (const model of modelsIn(primary))
        this.#includeListed(graph, model, request, primary, primary.modelName ? this : undefined)

    const data = modelsIn(primary).map((model) =>
      this.#resourceObject(graph, model, primary.modelName ? this : undefined),
    )
    const included = graph.included.map((model) => this.#resourceObject(graph, model))
    return { data: primary instanceof Collection ? data : data[0], ...(included.length > 0 && { included }) }
  }

  override getCoalescedIds(request: Loose): unknown {
    const ids = getAt(request, ['queryParams', 'filter[id]'])
    return typeof ids === 'string' ? ids.split(',') : super.getCoalescedIds(request)
  }

  override keyForAttribute(name: string): string {
    return dasherize(name)
  }

  override keyForRelationship(relationship: string): string {
    return dasherize(relationship)
  }

  typeKeyForModel(model: Loose): string {
    return dasherize(this.schema.inflector.pluralize((model as Model).modelName))
  }

  /** By the name of the relation. */
  links(_model: Loose): object | undefined {
    return undefined
  }

  shouldIncludeLinkageData(_relationship: string, _model: Loose): boolean {
    return false
  }

  /** Follows a path such as `posts.comments`, and gives the models that were new to the graph. */
  #walk(graph: IncludeGraph, start: Model, path: string, status?: number): Model[] {
    let level = [start]
    return path.split('.').flatMap((name) => {
      const reached = level.flatMap((model) => graph.cross(model, this.associationOf(model, name.trim(), status)))
      level = [...new Map(reached.map((model) => [String(model), model])).values()]
      return level.filter((model) => graph.add(model))
    })
  }

  #includeListed(graph: IncludeGraph, start: Model, request: unknown, primary: Resource, own?: Serializer): void {
    const pending = [start]
    for (let model = pending.pop(); model; model = pending.pop()) {
      if (!graph.expand(model)) continue
      const serializer = (model === start && own) || this.registry.serializerFor(model.modelName, this.request)
      const from = model
      const reached = serializer
        .includedNames(request, primary)
        .flatMap((path) =>
          path.includes('.') ? this.#walk(graph, from, path) : graph.cross(from, this.associationOf(from, path)),
        )
      graph.add(model)
      for (const other of reached.reverse()) pending.push(other)
    }
  }

  #resourceObject(graph: IncludeGraph, model: Model, given?: JSONAPISerializer): Fields {
    const own = given ?? this.#serializerFor(model)
    own.#graph = graph
    return own.getResourceObjectForModel(model) as Fields
  }

  getResourceObjectForModel(resource: Loose): Loose {
    const model = resource as Model
    const { [this.keyForAttribute(this.keyForId())]: _id, ...attributes } = this.attributesOf(model)
    const links = this.links(model)
    const relationships: Fields = {}
    for (const association of Object.values(model.associations)) {
      const { name } = association
      const relationship: Fields = {}
      if (getOwn(links, name)) relationship.links = getOwn(links, name)
      if (
        this.alwaysIncludeLinkageData ||
        this.shouldIncludeLinkageData(name, model) ||
        this.#graph.hasCrossed(model, association)
      ) {
        const linkage = modelsIn(follow(model, association)).map((other) => ({
          type: this.typeKeyForModel(other),
          id: other.id,
        }))
        relationship.data = association.type === 'hasMany' ? linkage : (linkage[0] ?? null)
      }
      if (Object.keys(relationship).length > 0) setOwn(relationships, this.keyForRelationship(name), relationship)
    }
    return {
      type: this.typeKeyForModel(model),
      id: model.id,
      attributes,
      ...(Object.keys(relationships).length > 0 && { relationships }),
    }
  }

  #serializerFor(model: Model): JSONAPISerializer {
    const serializer = this.registry.serializerFor(model.modelName, this.request)
    return serializer instanceof JSONAPISerializer ? serializer : new JSONAPISerializer(this.registry)
  }
}

/** The models that a document includes, and the relations that led to them. */
class IncludeGraph {
  readonly included: Model[] = []
  readonly #known: Set<string>
  readonly #expanded = new Set<string>()
  readonly #crossed = new Set<string>()

  constructor(primary: readonly Model[]) {
    this.#known = new Set(primary.map(String))
  }

  /** Whether it was new. */
  add(model: Model): boolean {
    if (this.#known.has(String(model))) return false
    this.#known.add(String(model))
    this.included.push(model)
    return true
  }

  /** Whether its serializer's list has yet to be followed. */
  expand(model: Model): boolean {
    return !this.#expanded.has(String(model)) && Boolean(this.#expanded.add(String(model)))
  }

  cross(model: Model, association: Association): Model[] {
    this.#crossed.add(`${association.name} ${String(model)}`)
    return modelsIn(follow(model, association))
  }

  hasCrossed(model: Model, association: Association): boolean {
    return this.#crossed.has(`${association.name} ${String(model)}`)
  }
}
