import type { IndexSpec } from '../../../data/lookup.ts'
import { type LinkedRow, linkIndex } from '../../../data/records.ts'
import { isPlain, type Path } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { InvariantError } from '../errors.ts'
import type { AnyRelation, NullableObject, NullableProperty, PrimaryKey } from './definitions.ts'

export interface ValueField {
  readonly type: 'value'
  readonly path: Path
  readonly nullable: boolean
  /** A field that is defined by a plain value has no default. */
  readonly getValue: (() => unknown) | undefined
}

export interface ObjectField {
  readonly type: 'object'
  readonly path: Path
  readonly nullable: boolean
  readonly defaultsToNull: boolean
  readonly members: Members
}

export interface RelationField extends AnyRelation {
  readonly type: 'relation'
  readonly path: Path
  /** Its name among a row's links. */
  readonly link: string
  readonly index: IndexSpec<LinkedRow>
}

export type Field = ValueField | ObjectField | RelationField
export type Members = ReadonlyMap<string, Field>

/** A model's definition, checked and made ready for use. */
export interface Shape {
  readonly name: string
  readonly keyField: string
  readonly members: Members
  readonly relations: readonly RelationField[]
}

type Marked = PrimaryKey | NullableProperty<unknown> | NullableObject<object> | AnyRelation

export function parseShape(name: string, definition: object, modelNames: readonly string[]): Shape {
  const relations: RelationField[] = []
  let keyField: string | undefined
  const refuse = (reason: string, part: string = ''): never => {
    throw new InvariantError(`Failed to parse a model definition for ${part}"${name}": ${reason}`)
  }

  const membersOf = (object: object, path: Path): Members =>
    new Map(Object.entries(object).map(([member, value]) => [member, fieldOf(value, [...path, member])]))

  const fieldOf = (value: unknown, path: Path): Field => {
    const shown = path.join('.')
    if (typeof value === 'function') return { type: 'value', path, nullable: false, getValue: value as () => unknown }
    if (!isPlain(value)) return { type: 'value', path, nullable: true, getValue: undefined }
    if (!('~kind' in value)) {
      return { type: 'object', path, nullable: false, defaultsToNull: false, members: membersOf(value, path) }
    }
    const marked = value as unknown as Marked
    switch (marked['~kind']) {
      case 'primary key':
        if (keyField !== undefined)
          refuse(`cannot have both properties "${keyField}" and "${path.at(-1)}" as a primary key.`)
        if (path.length > 1) {
          refuse('cannot have a primary key in a nested object.', `"${path.slice(0, -1).join('.')}" property of `)
        }
        keyField = shown
        return { type: 'value', path, nullable: false, getValue: marked.getPrimaryKeyValue }
      case 'nullable value':
        return { type: 'value', path, nullable: true, getValue: marked.getValue }
      case 'nullable object': {
        const { defaultsToNull, objectDefinition } = marked
        return { type: 'object', path, nullable: true, defaultsToNull, members: membersOf(objectDefinition, path) }
      }
      default: {
        if (!modelNames.includes(marked.target)) {
          refuse(`"${shown}" relates to ${preview(marked.target)}, which is not one of ${modelNames.join(', ')}.`)
        }
        const relation: RelationField = { ...marked, type: 'relation', path, link: shown, index: linkIndex(shown) }
        relations.push(relation)
        return relation
      }
    }
  }

  const members = membersOf(definition, [])
  keyField ??= refuse(
    'model is missing a primary key. Did you forget to mark one of its properties using the "primaryKey" function?',
  )
  return { name, keyField, members, relations }
}
