import { Emitter } from '../../engine/runtime/emitter.ts'
import { builtinModule } from '../../engine/runtime/platform.ts'

type Listener = (...parameters: unknown[]) => unknown

export interface EventEmitter {
  emit(name: string, ...parameters: unknown[]): boolean
  listenerCount(name: string): number
}

/** The everyday part of Node's `EventEmitter`, for a browser. */
class PortableEmitter implements EventEmitter {
  readonly #emitter = new Emitter<Record<string, unknown[]>>()

  on(name: string, listener: Listener): this {
    this.#emitter.events.on(name, listener)
    return this
  }

  addListener(name: string, listener: Listener): this {
    return this.on(name, listener)
  }

  once(name: string, listener: Listener): this {
    this.#emitter.events.once(name, listener)
    return this
  }

  off(name: string, listener: Listener): this {
    this.#emitter.events.removeListener(name, listener)
    return this
  }

  removeListener(name: string, listener: Listener): this {
    return this.off(name, listener)
  }

  removeAllListeners(name?: string): this {
    this.#emitter.events.removeAllListeners(name)
    return this
  }

  emit(name: string, ...parameters: unknown[]): boolean {
    const heard = this.#emitter.isHeard(name)
    this.#emitter.emit(name, ...parameters)
    return heard
  }

  /** Tells only whether there are any. */
  listenerCount(name: string): number {
    return Number(this.#emitter.isHeard(name))
  }
}

export const EventEmitter: new () => EventEmitter = builtinModule<new () => EventEmitter>('events') ?? PortableEmitter
