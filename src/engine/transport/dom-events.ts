import { builtinModule, pageUrl, web } from '../runtime/platform.ts'
import { realTimeout } from '../runtime/real-time.ts'

type Handler = ((event: Event) => unknown) | null

const startImmediate = /* @__PURE__ */ (() => builtinModule<typeof globalThis>('timers')?.setImmediate)()

/** Runs the callback in a later task, as a network event would be, whatever a fake clock does. */
export function queueTask(callback: () => void): void {
  if (startImmediate) startImmediate(callback)
  else realTimeout(callback, 0)
}

/** An event of the running DOM's own class where there is one, since a DOM refuses to dispatch any other. */
export function createEvent<Fields extends object>(kind: string, type: string, fields?: Fields): Event & Fields {
  const realm = globalThis as unknown as Record<string, typeof Event | undefined>
  const Kind = realm[kind] ?? realm.Event
  const event = Kind ? new Kind(type, fields) : { type }
  for (const [name, value] of Object.entries(fields ?? {})) {
    if (Reflect.get(event, name) !== value) Object.defineProperty(event, name, { value, enumerable: true })
  }
  return event as Event & Fields
}

export function domException(name: string, message: string): Error {
  return typeof DOMException === 'function'
    ? new DOMException(message, name)
    : Object.assign(new Error(message), { name })
}

export function demand(condition: boolean, message: string, name: string = 'InvalidStateError'): void {
  if (!condition) throw domException(name, message)
}

/** Resolves a URL as a page's constructors do. `fallbackBase` serves where there is no page. */
export function resolveUrl(address: string | URL, fallbackBase?: string): URL {
  const page = pageUrl()
  try {
    return new web.URL(address, page ? (globalThis.document?.baseURI ?? page) : fallbackBase)
  } catch {
    throw domException('SyntaxError', `'${String(address)}' is not a valid URL.`)
  }
}

/**
 * The base of a web interface: an event target with an `onNAME` property for each event, and its states
 * numbered from 0. `Real` lends its own base class where `EventTarget` is not a global, as in React Native.
 */
export function interfaceBase(name: string, events: string[], states: string[], Real?: object): typeof EventTarget {
  const Parent = globalThis.EventTarget ?? (Object.getPrototypeOf(Real) as typeof EventTarget)
  class Base extends Parent {}
  const define = (key: PropertyKey, descriptor: PropertyDescriptor): unknown =>
    Object.defineProperty(Base.prototype, key, { configurable: true, ...descriptor })

  // Before version 21, happy-dom calls the `onNAME` property of any target by itself.
  let callsHandlers = false
  define('onprobe', { get: () => void (callsHandlers = true) })
  new Base().dispatchEvent(createEvent('Event', 'probe'))
  Reflect.deleteProperty(Base.prototype, 'onprobe')

  for (const type of events) {
    const handlers = new WeakMap<object, Handler>()
    function listener(this: object, event: Event): void {
      if (!callsHandlers) handlers.get(this)?.call(this, event)
    }
    define(`on${type}`, {
      enumerable: true,
      get(this: EventTarget) {
        return handlers.get(this) ?? null
      },
      set(this: EventTarget, given: unknown) {
        const handler = typeof given === 'function' ? (given as Handler) : null
        if (handler) this.addEventListener(type, listener)
        else this.removeEventListener(type, listener)
        handlers.set(this, handler)
      },
    })
  }
  define(Symbol.toStringTag, { value: name })
  states.forEach((state, value) => {
    define(state, { value, enumerable: true })
    Object.defineProperty(Base, state, { value, enumerable: true })
  })
  return Base
}
