import { sharedByCopies } from '../runtime/shared.ts'

const CALLBACK_PARAMS: unique symbol = Symbol.for('mockloom.callback-params.1')

/**
 * The query keys that JSONP rules read, in any copy of the package. To ask the engine about a script, a source
 * has to hold back its `src`, which a page can notice. So it does that only for URLs with one of these keys.
 */
export function callbackParams(): Set<string> {
  return sharedByCopies(CALLBACK_PARAMS, () => new Set<string>())
}
