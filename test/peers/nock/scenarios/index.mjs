import { lifecycle } from './lifecycle.mjs'
import { matching } from './matching.mjs'
import { recording } from './recording.mjs'
import { replies } from './replies.mjs'

/** A name that ends in brackets lists the majors of nock that the scenario is for. The rest are for all. */
export const scenarios = Object.fromEntries(
  Object.entries({ ...matching, ...replies, ...lifecycle, ...recording }).map(([name, run]) => [
    name,
    { run, on: JSON.parse(/\[[\d, ]+\]$/.exec(name)?.[0] ?? '[13, 14, 15]') },
  ]),
)
