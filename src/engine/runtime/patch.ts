export type Undo = () => void

/**
 * Replaces a property and gives its undo, which puts back the very descriptor, or removes ours if there
 * was none. If someone has patched on top of us since, theirs stays: a replacement must then be harmless.
 */
export function patch<Target extends object>(target: Target, key: keyof Target | string, value: unknown): Undo {
  const original = Object.getOwnPropertyDescriptor(target, key)
  Object.defineProperty(target, key, {
    value,
    writable: true,
    configurable: true,
    enumerable: original?.enumerable ?? false,
  })
  return () => {
    if (Object.getOwnPropertyDescriptor(target, key)?.value !== value) return
    if (original) Object.defineProperty(target, key, original)
    else Reflect.deleteProperty(target, key)
  }
}

/** Runs the steps in order and gives one undo for all. If a step throws, the earlier ones are undone. */
export function applyAll(steps: readonly (() => Undo | undefined)[]): Undo {
  const undos: (Undo | undefined)[] = []
  const undoAll = (): void => {
    while (undos.length > 0) undos.pop()?.()
  }
  try {
    for (const step of steps) undos.push(step())
  } catch (error) {
    undoAll()
    throw error
  }
  return undoAll
}
