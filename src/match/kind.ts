/** The built-in kind of a value, such as `RegExp`. Unlike `instanceof`, it holds across Jest's realms. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

export function isRegExp(value: unknown): value is RegExp {
  return kindOf(value) === 'RegExp'
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === 'Object'
}

/** An `ArrayBuffer`, shared or not, or a view of one. */
export function isBinary(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || kindOf(value).endsWith('ArrayBuffer')
}

/** `search` ignores `lastIndex`, so a global or sticky expression gives the same answer every time. */
export function testRegExp(expression: RegExp, text: string): boolean {
  return text.search(expression) !== -1
}
