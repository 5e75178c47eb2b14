import { pluralize, singularize } from './plurals.ts'

export interface Inflector {
  singularize(word: string): string
  pluralize(word: string): string
}

export const defaultInflector: Inflector = {
  singularize: /* @__PURE__ */ remembering(singularize),
  pluralize: /* @__PURE__ */ remembering(pluralize),
}

/** `blog-post` and `blog_post` become `blogPost`. */
export const camelize: (name: string) => string = /* @__PURE__ */ remembering((name) =>
  name
    .replace(/(?<=[^-_\s])[-_\s]+([^-_\s])/g, (_, letter: string) => letter.toUpperCase())
    .replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()),
)

export const underscore: (name: string) => string = /* @__PURE__ */ remembering((name) =>
  name
    .replace(/([A-Z\d])([A-Z][a-z])|([a-z\d])([A-Z])/g, '$1$3_$2$4')
    .replace(/-/g, '_')
    .toLowerCase(),
)

export function dasherize(name: string): string {
  return underscore(name).replace(/_/g, '-')
}

/** The same few names are converted for every record. Request bodies bring names too, so the memory is bounded. */
function remembering(convert: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>()
  return (name) => {
    if (known.size > 2000) known.clear()
    if (!known.has(name)) known.set(name, convert(name))
    return known.get(name) as string
  }
}
