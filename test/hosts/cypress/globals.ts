import type { CypressGlobals } from '../../../src/integrations/cypress/globals.ts'

// The commands are written against a small description of Cypress, which the real one must satisfy.
export const globals: CypressGlobals = { Cypress, cy, before, afterEach }
