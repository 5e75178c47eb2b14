/** What an object keeps under a symbol that its module does not export. */
export function hiddenField<Value>(holder: object | undefined, description: string): Value | undefined {
  const key = holder && Object.getOwnPropertySymbols(holder).find((symbol) => symbol.description === description)
  return key && (Reflect.get(holder, key) as Value | undefined)
}
