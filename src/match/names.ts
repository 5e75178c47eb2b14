import { kindOf } from './kind.ts'

/** The lower-case type name that `match.typeOf` takes, such as `null`, `array` or `regexp`. */
export function typeNameOf(value: unknown): string {
  return typeof value === 'function' ? 'function' : kindOf(value).toLowerCase()
}

/** A value's own spelling of itself, which also works for a symbol. */
export function spell(value: unknown): string {
  const spelled = value as { toString?: () => string } | null | undefined
  if (typeof spelled?.toString === 'function') return spelled.toString()
  return typeof value === 'object' && value !== null ? '[object Object]' : String(value)
}

export function functionNameOf(func: unknown): string | undefined {
  const { displayName, name } = func as { displayName?: string; name?: string }
  return displayName || name || undefined
}

export function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1)
}
