import events from './events.mjs'
import graphql from './graphql.mjs'
import handlers from './handlers.mjs'
import legacy from './legacy.mjs'

/** A scenario gives what it observed. It runs unchanged on the real MSW and on mockloom. */
export function scenariosOf(major) {
  return major === 1 ? legacy : { ...handlers, ...events, ...graphql }
}
