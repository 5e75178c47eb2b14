type Realm = typeof globalThis

/** One of Node's own modules, or nothing elsewhere. A bundler sees no import here. */
export function builtinModule<Module>(name: string): Module | undefined {
  const host = (globalThis as { process?: { getBuiltinModule?(name: string): unknown } }).process
  return host?.getBuiltinModule?.(name) as Module | undefined
}

function findFetchRealm(): Realm {
  if ('Response' in globalThis) return globalThis
  // Jest's jsdom hides Node's Fetch classes; the realm that Jest itself runs in still has them.
  return builtinModule<{ runInThisContext(code: string): Realm }>('vm')?.runInThisContext('globalThis') ?? globalThis
}

/** Where `Request`, `Response`, streams and text codecs come from. Use it in place of the bare globals. */
export const web: Realm = findFetchRealm()

/** The page's address where there is a page: what a relative URL is resolved against. */
export function pageUrl(): string | undefined {
  const href = (globalThis as { location?: { href?: string } }).location?.href
  // A `srcdoc` or blank frame takes its base from the page around it.
  const url = href?.startsWith('about:') ? (globalThis as { document?: { baseURI?: string } }).document?.baseURI : href
  return url?.startsWith('about:') ? undefined : url
}
