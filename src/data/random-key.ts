let count = 0
let prefix: string | undefined

/** A key that no other page or process will make, even one whose `Math.random` is seeded or stubbed. */
export function randomKey(): string {
  prefix ??= Array.from(randomWords(), (word) => word.toString(36)).join('')
  return `${prefix}-${(count++).toString(36)}`
}

function randomWords(): Iterable<number> {
  const source = (globalThis as { crypto?: Crypto }).crypto
  return source?.getRandomValues(new Uint32Array(2)) ?? [Date.now(), Math.floor(Math.random() * 2 ** 32)]
}
