// One file runs them all, since they share one installed host.
import './sharing-cases.mjs'
import './journal-cases.mjs'
import './outage-cases.mjs'
import './command-cases.mjs'
