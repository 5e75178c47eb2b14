import { decideAmong, type Handling, type Listener } from './decision.ts'
import { Exchange, type ExchangeSettings } from './exchange.ts'
import type { Decide } from './hub.ts'
import { scopeIdOf } from './http/markers.ts'
import { web } from './runtime/platform.ts'
import type { IncomingRequest } from './http/request.ts'
import { Scope } from './scope.ts'

export interface ResponderSettings extends ExchangeSettings {
  /** Fails a request that names a scope of some other responder, in place of answering it from the root. */
  readonly refuseUnknownScopes?: boolean
}

/** A root scope and its children, as one listener: it finds each request's scope. */
export class Responder implements Listener {
  readonly root: Scope
  /** Replaced by each `listen` or `start`. */
  settings: ResponderSettings
  /** The scope of the code that is running, where the platform can tell, as inside a `boundary`. */
  ambientScope: () => Scope | undefined = () => undefined
  readonly #children = new Map<string, Scope>()
  /** Starts every id that this responder gives out, so that it knows a closed scope from a stranger's. */
  #idPrefix: string | undefined

  constructor(root: Scope, settings: ResponderSettings = {}) {
    this.root = root
    this.settings = settings
  }

  /** For a source that asks this responder alone, such as a port, and not the hub. */
  readonly decide: Decide = (request) => decideAmong([this], request)

  get current(): Scope {
    return this.ambientScope() ?? this.root
  }

  open(request: IncomingRequest): Handling {
    return new Exchange(request, this.#scopeOf(request), this.settings)
  }

  /** A child that answers the requests which carry its id. The id cannot be guessed. */
  openScope(parent: Scope): { id: string; scope: Scope } {
    const id = `${(this.#idPrefix ??= randomHex(4))}-${randomHex(16)}`
    const scope = new Scope({ parent })
    this.#children.set(id, scope)
    return { id, scope }
  }

  /** Closes the scope and those within it. */
  closeScope(scope: Scope): void {
    scope.endOngoing()
    for (const [id, child] of this.#children) if (scope.contains(child)) this.#children.delete(id)
  }

  #scopeOf(request: IncomingRequest): Scope {
    const id = scopeIdOf(request)
    if (id === undefined) return this.current
    const scope = this.#children.get(id)
    if (scope) return scope
    if (!this.settings.refuseUnknownScopes && !id.startsWith(`${this.#idPrefix}-`)) return this.current
    throw new ClosedScopeError(request)
  }
}

export class ClosedScopeError extends Error {
  readonly code = 'MOCKLOOM_SCOPE_CLOSED'

  constructor({ method, url }: IncomingRequest) {
    super(
      `[mockloom] ${method} ${url} belongs to a scope that has closed or never existed, so it was neither mocked nor sent. ` +
        'Wait for the request before its test ends, or before you close the scope.',
    )
  }
}

function randomHex(bytes: number): string {
  return Array.from(web.crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('')
}
