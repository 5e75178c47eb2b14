import { callbackParams } from '../../engine/rules/callback-params.ts'
import { queueTask, resolveUrl } from '../../engine/transport/dom-events.ts'
import type { Source } from '../../engine/hub.ts'
import { applyAll, patch } from '../../engine/runtime/patch.ts'
import { loadScript } from './load-script.ts'

/** Holds back the `src` of a JSONP script, and asks the engine once the script is in the document. */
export const jsonpSource: Source = {
  name: 'jsonp',
  attach(decide) {
    const page = globalThis.document?.defaultView
    const prototype = page?.HTMLScriptElement?.prototype
    const src = prototype && Object.getOwnPropertyDescriptor(prototype, 'src')
    if (!page || !prototype || !src) return undefined
    // `getAttribute` is left alone, since happy-dom would load what it shows.
    const { setAttribute } = prototype
    /** A script that was mocked keeps its entry, since a real `src` would load it. */
    const held = new WeakMap<HTMLScriptElement, string>()
    const detachedScripts = new Set<HTMLScriptElement>()
    let attached = true

    const release = (script: HTMLScriptElement, address = held.get(script)): void => {
      if (held.delete(script)) setAttribute.call(script, 'src', address as string)
    }
    const loadInserted = (records: MutationRecord[] = []): void => {
      // Some clients remove the script again at once, which does not stop a browser either.
      const added = records.flatMap((record) => [...record.addedNodes])
      for (const script of detachedScripts) {
        if (!script.isConnected && !added.includes(script)) continue
        detachedScripts.delete(script)
        void loadScript(script, resolveUrl(held.get(script) as string), decide, (url) => release(script, url))
      }
      if (detachedScripts.size === 0) observer.disconnect()
    }
    const observer = new page.MutationObserver(loadInserted)
    const hold = (script: HTMLScriptElement, value: unknown): boolean => {
      held.delete(script)
      detachedScripts.delete(script)
      if (!attached || script.hasAttribute('src') || !isJsonp(String(value))) return false
      held.set(script, String(value))
      detachedScripts.add(script)
      observer.observe(script.ownerDocument, { childList: true, subtree: true })
      // The observer does not see into a shadow tree, nor a script that is in the document already.
      queueTask(() => loadInserted(observer.takeRecords()))
      return true
    }

    const heldSrc = {
      get(this: HTMLScriptElement): unknown {
        return held.has(this) ? resolveUrl(held.get(this) as string).href : src.get?.call(this)
      },
      set(this: HTMLScriptElement, value: unknown): void {
        if (!hold(this, value)) src.set?.call(this, value)
      },
    }
    return applyAll([
      () => {
        Object.defineProperty(prototype, 'src', heldSrc)
        return () => {
          attached = false
          observer.disconnect()
          for (const script of detachedScripts) release(script)
          detachedScripts.clear()
          const isOnTop = Object.getOwnPropertyDescriptor(prototype, 'src')?.set === heldSrc.set
          if (isOnTop) Object.defineProperty(prototype, 'src', src)
        }
      },
      () =>
        patch(prototype, 'setAttribute', function (this: HTMLScriptElement, name: string, value: string): void {
          if (!/^src$/i.test(name) || !hold(this, value)) setAttribute.call(this, name, value)
        }),
    ])
  },
}

function isJsonp(address: string): boolean {
  try {
    const { protocol, searchParams } = resolveUrl(address)
    return protocol.startsWith('http') && [...callbackParams()].some((key) => searchParams.has(key))
  } catch {
    return false
  }
}
