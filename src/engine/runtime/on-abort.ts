const watchers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>()

/** Gives the way to stop watching. A signal gets one listener, however many requests share it: Node warns past ten. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const known = watchers.get(signal)
  const callbacks = known ?? new Set()
  if (!known) {
    watchers.set(signal, callbacks)
    signal.addEventListener('abort', () => callbacks.forEach((notify) => notify()), { once: true })
  }
  callbacks.add(callback)
  return () => void callbacks.delete(callback)
}
