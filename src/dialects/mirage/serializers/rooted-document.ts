import { type Fields, getOwn, setOwn } from '../../../data/values.ts'
import { MirageError } from '../errors.ts'
import { camelize } from '../inflection.ts'
import type { Association } from '../orm/association.ts'
import { Collection, isSameModel } from '../orm/collection.ts'
import type { Model } from '../orm/model.ts'
import type { Resource, Serializer } from './serializer.ts'

/** How the walk came to an embedded model. */
interface Step {
  readonly model: Model
  readonly association: Association
}

export function modelsIn(resource: Resource | null): Model[] {
  return resource instanceof Collection ? resource.models : resource ? [resource] : []
}

export function follow(model: Model, association: Association): Resource | null {
  return association.owner.relatedOf(model, association).get()
}

/** The JSON of the plain, REST and ActiveModel serializers. */
export function buildDocument(serializer: Serializer, primary: Resource, request: unknown): unknown {
  const { registry } = serializer
  const seen = new Set(modelsIn(primary).map(String))
  const sideloads: { modelName: string; models: Model[] }[] = []

  const hashOf = (
    model: Model,
    trail: readonly Step[],
    own: Serializer = registry.serializerFor(model.modelName, request),
  ): Fields => {
    const hash = own.attributesOf(model)
    const { associations } = registry.schema.typeOf(model.modelName)
    // An application's serializer may list relations that only some models have.
    const included = own.includedNames(request, primary).flatMap((name) => associations.get(camelize(name)) ?? [])
    const embedded = included.filter(({ name }) => (typeof own.embed === 'function' ? own.embed(name) : own.embed))
    const beside = included.filter((association) => !embedded.includes(association))
    const mode = own.embed === true ? 'never' : (own.serializeIds ?? 'included')
    const withIds = mode === 'always' ? [...associations.values()] : mode === 'included' ? beside : []
    for (const association of withIds) if (!embedded.includes(association)) addIds(own, hash, model, association)
    for (const association of embedded) {
      const related = follow(model, association)
      const step = { model, association }
      if (!related || leadsBack(trail, step, related)) continue
      const inner = modelsIn(related).map((other) => hashOf(other, [...trail, step]))
      setOwn(hash, own.keyForEmbeddedRelationship(association.name), related instanceof Collection ? inner : inner[0])
    }
    for (const association of beside) {
      const related = follow(model, association)
      if (related instanceof Collection && related.modelName)
        sideloads.push({ modelName: related.modelName, models: related.models })
      else
        for (const other of modelsIn(related))
          if (!seen.has(String(other))) sideloads.push({ modelName: other.modelName, models: [other] })
    }
    return hash
  }

  const isList = primary instanceof Collection
  const hashes = modelsIn(primary).map((model) => hashOf(model, [], primary.modelName ? serializer : undefined))
  const main = isList ? hashes : hashes[0]
  if (serializer.root === false) {
    if (sideloads.length === 0) return main
    throw new MirageError(
      'Mirage: You cannot have a serializer that sideloads (embed: false) and disables the root (root: false).',
    )
  }
  const name = primary.modelName ?? modelsIn(primary)[0]?.modelName ?? 'model'
  const rootKey = serializer.keyForResource(primary.modelName ? primary : new Collection(name, modelsIn(primary)))
  const lists = new Map<string, unknown>([[rootKey, main]])
  const listed = new Set(isList ? seen : [])
  // Each model's hash may ask for more, and the loop takes those too.
  for (const { modelName, models } of sideloads) {
    const key = registry.serializerFor(modelName, request).keyForRelationship(modelName)
    if (!lists.has(key)) lists.set(key, [])
    const list = lists.get(key)
    for (const model of models) {
      if (listed.has(String(model)) || !Array.isArray(list)) continue
      listed.add(String(model))
      list.push(hashOf(model, []))
    }
  }
  return Object.fromEntries(lists)
}

/** Embedding stops where it would go round in a circle. */
function leadsBack(trail: readonly Step[], { model, association }: Step, related: Resource): boolean {
  if (!(related instanceof Collection)) return trail.some((step) => isSameModel(step.model, related))
  const last = trail.at(-1)?.association
  const undoesLast = last?.type === 'hasMany' && last.inverseOn(model.modelName) === association
  return undoesLast || trail.some((step) => step.association === association && isSameModel(step.model, model))
}

function addIds(serializer: Serializer, hash: Fields, model: Model, association: Association): void {
  const { name, type, isPolymorphic, owner } = association
  const value = owner.relatedOf(model, association).getKey()
  const references = association.referencesIn(value)
  // Mirage shows a list's ids as strings, and a single one as it is stored, which in a fixture may be a number.
  if (type === 'hasMany') return setOwn(hash, serializer.keyForRelationshipIds(name), association.valueFor(references))
  const [parent] = references
  if (!parent) return
  if (!isPolymorphic) return setOwn(hash, serializer.keyForForeignKey(name), value)
  setOwn(hash, serializer.keyForPolymorphicForeignKeyType(name), parent.type)
  setOwn(hash, serializer.keyForPolymorphicForeignKeyId(name), getOwn(value, 'id'))
}
