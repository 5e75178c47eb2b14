/**
 * One value for all copies of the package in this realm: the ESM and CommonJS builds, and a bundler's. `key`
 * comes from `Symbol.for`, and ends in the version of the value's shape.
 */
export function sharedByCopies<Value>(key: symbol, create: () => Value): Value {
  const holder = globalThis as Record<symbol, Value | undefined>
  if (!holder[key]) Object.defineProperty(holder, key, { value: create(), configurable: true })
  return holder[key] as Value
}
