import { transact } from '../../../data/transaction.ts'

/** What a collection needs of its models. */
interface Member {
  readonly modelName: string
  readonly id?: string
  save(): unknown
  update(...changes: unknown[]): unknown
  destroy(): unknown
  reload(): unknown
}

/** A list of models. */
export class Collection<Item> {
  /** A polymorphic relation's list has none. Mirage's type ignores that, and apps rely on it. */
  modelName: string
  models: Item[]

  constructor(modelName?: string, models: Item[] = []) {
    this.modelName = modelName as string
    this.models = models
  }

  get length(): number {
    return this.models.length
  }

  update(nameOrChanges: string | object, value?: unknown): this {
    return this.#each((model) => model.update(nameOrChanges, value))
  }

  save(): this {
    return this.#each((model) => model.save())
  }

  reload(): this {
    return this.#each((model) => model.reload())
  }

  destroy(): this {
    return this.#each((model) => model.destroy())
  }

  add(model: Item): this {
    this.models.push(model)
    return this
  }

  remove(model: Item): this {
    const place = this.models.findIndex((other) => isSameModel(other, model))
    if (place !== -1) this.models.splice(place, 1)
    return this
  }

  includes(model: Item): boolean {
    return this.models.some((other) => isSameModel(other, model))
  }

  filter(test: (model: Item, index: number, models: Item[]) => unknown): Collection<Item> {
    return new Collection(this.modelName, this.models.filter(test))
  }

  sort(compare: (left: Item, right: Item) => number): Collection<Item> {
    return new Collection(this.modelName, [...this.models].sort(compare))
  }

  slice(start?: number, end?: number): Collection<Item> {
    return new Collection(this.modelName, this.models.slice(start, end))
  }

  mergeCollection(other: Collection<Item>): this {
    this.models = this.models.concat(other.models)
    return this
  }

  toString(): string {
    return `collection:${this.modelName ?? ''}(${(this.models as Member[]).map(({ id }) => id).join(',')})`
  }

  #each(act: (model: Member) => unknown): this {
    transact(() => (this.models as Member[]).forEach((model) => act(model)))
    return this
  }
}

export function isSameModel(left: unknown, right: unknown): boolean {
  const [one, other] = [left, right] as [Member, Member]
  return one === other || (one.id !== undefined && one.id === other.id && one.modelName === other.modelName)
}
