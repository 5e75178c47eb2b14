import type { MaybePromise } from '../engine/runtime/maybe-async.ts'
import { type Outcome, respondWithJson } from '../engine/outcome.ts'
import type { Scope } from '../engine/scope.ts'
import type { Catalogue } from './catalogue.ts'
import { BadControlRequest, type ControlRoutes, readFields } from './control-routes.ts'

/** The changes that can be made to a running server, from code and over HTTP alike. */
export interface Steering {
  usePreset(name: string | undefined): MaybePromise<void>
  clearJournal(): MaybePromise<void>
  /** No preset, no overrides, no uses, first scenario states, an empty journal. */
  reset(): MaybePromise<void>
  /** What is left to do once `resetHandlers()` has reset the scope. */
  handlersWereReset(): void
  handlersWereRestored?(): void
}

export function localSteering(scope: Scope, catalogue: Catalogue): Steering {
  return {
    usePreset: (name) => catalogue.usePreset(name),
    clearJournal: () => scope.journal.clear(),
    reset(): void {
      catalogue.usePreset(undefined)
      scope.reset()
      scope.restore()
    },
    handlersWereReset: () => catalogue.usePreset(undefined),
  }
}

export function steeringRoutes(scope: Scope, catalogue: Catalogue, steering: Steering): ControlRoutes {
  const showPresets = (): Outcome =>
    respondWithJson(200, { active: catalogue.preset ?? null, presets: Object.keys(catalogue.presets) })
  const done = async (change: MaybePromise<void>): Promise<Outcome> => {
    await change
    return respondWithJson(200, {})
  }

  const switchPreset: ControlRoutes[string] = async (request) => {
    const { name } = await readFields(request, '{"name": "empty"}')
    if (typeof name !== 'string' && name !== null)
      throw new BadControlRequest('"name" must be the name of a preset, or null for none.')
    try {
      catalogue.checkPreset(name ?? undefined)
    } catch (error) {
      throw new BadControlRequest((error as Error).message)
    }
    await steering.usePreset(name ?? undefined)
    return showPresets()
  }

  return {
    'GET preset': showPresets,
    'PUT preset': switchPreset,
    'POST preset': switchPreset,
    'POST reset': () => done(steering.reset()),
    'DELETE requests': () => done(steering.clearJournal()),
    'PUT scenario': async (request) => {
      const { name, state } = await readFields(request, '{"name": "checkout", "state": "paid"}')
      if (
        typeof state !== 'string' ||
        typeof name !== 'string' ||
        !scope.rules().some((rule) => rule.scenario?.name === name)
      ) {
        throw new BadControlRequest('"name" must be the name of a scenario in use, and "state" a text.')
      }
      return done(scope.ledger.setState(name, state))
    },
  }
}
