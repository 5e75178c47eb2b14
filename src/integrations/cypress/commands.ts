import type { Path } from '../../dialects/msw/types.ts'
import type { StartOptions } from '../../dialects/msw/worker/setup-worker.ts'
import { preview } from '../../match/preview.ts'
import { checkHandlerList } from '../handler-list.ts'
import type { Driver, Target } from './driver.ts'
import type { Chain, CypressGlobals } from './globals.ts'
import type { MocksConfiguration, WaitForCallOptions } from './types.ts'

/** What the support file may set before the first test. */
export interface Settings {
  worker: StartOptions
  mocks: MocksConfiguration
}

const UNLOGGED = { log: false }
/** Cypress waits this much longer than we do, so that our message is the one that is shown. */
const GRACE_MS = 1000
const STEP = { timeout: 30_000 }

export function addCommands(globals: CypressGlobals, driver: Driver, settings: Settings): void {
  const { Cypress, cy } = globals
  const log = (name: string, message: string, details?: object): unknown =>
    Cypress.log({ name, displayName: name, message, consoleProps: () => ({ ...details }) })

  function intercept(name: string, target: Target, rest: unknown[]): Chain {
    const [resolver, alias] = typeof rest[0] === 'string' ? [undefined, rest[0]] : rest
    if (resolver != null && typeof resolver !== 'function') {
      throw new TypeError(
        `[mockloom] \`cy.${name}\` got ${preview(resolver)} as its resolver. Give a function, such as \`reply(body)\`.`,
      )
    }
    const key = driver.intercept(target, (resolver ?? undefined) as (() => unknown) | undefined)
    log(name, typeof alias === 'string' ? `${key} as @${alias}` : key)
    const yielded = cy.wrap(key, UNLOGGED)
    return typeof alias === 'string' ? yielded.as(alias) : yielded
  }

  function lookUp(name: string, alias: unknown): Chain {
    if (typeof alias === 'string' && alias.startsWith('@')) return cy.get(alias, UNLOGGED)
    throw new TypeError(`[mockloom] \`cy.${name}\` got ${preview(alias)}. Give an alias with its @, such as '@todos'.`)
  }

  function steerServer(method: string, route: string, body?: object): Chain {
    const { serverUrl, adminToken } = settings.mocks
    if (serverUrl === undefined) return cy.wrap(null, UNLOGGED)
    const url = `${serverUrl.replace(/\/+$/, '')}/__mockloom/${route}`
    const headers = adminToken === undefined ? {} : { authorization: `Bearer ${adminToken}` }
    // It runs outside the browser, which the admin routes would refuse as a page of another origin.
    return cy.request({ method, url, headers, body, failOnStatusCode: false, ...UNLOGGED }).then(STEP, (response) => {
      if (response.status === 200) return null
      const reason = (response.body as { error?: unknown } | undefined)?.error ?? response.body
      throw new Error(
        `[mockloom] ${method} ${url} got a ${response.status}: ${typeof reason === 'string' ? reason : preview(reason)}`,
      )
    })
  }

  function resetMocks(): Chain {
    driver.reset(checkHandlerList('handlers', settings.mocks.handlers ?? []))
    return steerServer('POST', 'reset')
  }

  Cypress.Commands.add('interceptRequest', (method: string, url: Path, ...rest: unknown[]) =>
    intercept('interceptRequest', { kind: 'request', method, url }, rest),
  )
  for (const [suffix, kind] of [
    ['Query', 'query'],
    ['Mutation', 'mutation'],
  ] as const) {
    Cypress.Commands.add(`intercept${suffix}`, (name: string, ...rest: unknown[]) =>
      intercept(`intercept${suffix}`, { kind, name }, rest),
    )
  }
  for (const suffix of ['Request', 'Query', 'Mutation']) {
    const [waitFor, getCalls] = [`waitFor${suffix}`, `get${suffix}Calls`]
    Cypress.Commands.add(waitFor, (alias: string, { timeout }: WaitForCallOptions = {}) => {
      const toBegin = timeout ?? Cypress.config('requestTimeout')
      const toEnd = timeout === undefined ? Cypress.config('responseTimeout') : 0
      return lookUp(waitFor, alias).then({ timeout: toBegin + toEnd + GRACE_MS }, async (key) => {
        const call = await driver.wait(key, toBegin, toEnd)
        log(waitFor, alias, call)
        return call
      })
    })
    Cypress.Commands.add(getCalls, (alias: string) =>
      lookUp(getCalls, alias).then(STEP, (key) => {
        const calls = driver.calls(key)
        log(getCalls, alias, { calls })
        return calls
      }),
    )
  }

  Cypress.Commands.add('addMocks', (preset: unknown) => {
    const { presets = {}, serverUrl } = settings.mocks
    const names = Object.keys(presets)
    // With no presets in the browser, the name is the server's to judge.
    if (typeof preset !== 'string' || !(names.includes(preset) || (names.length === 0 && serverUrl !== undefined))) {
      const advice =
        names.length > 0 ? `The presets are ${names.map(preview).join(', ')}.` : 'Give `presets` to `configureMocks`.'
      throw new RangeError(`[mockloom] There is no preset ${preview(preset)}. ${advice}`)
    }
    log('addMocks', preset)
    driver.usePreset(names.includes(preset) ? checkHandlerList(`presets.${preset}`, presets[preset]) : [])
    return steerServer('PUT', 'preset', { name: preset })
  })
  Cypress.Commands.add('resetMocks', () => {
    log('resetMocks', '')
    return resetMocks()
  })

  globals.before(() => {
    resetMocks()
    cy.wrap(null, UNLOGGED).then(STEP, () => driver.start(settings.worker))
  })
  globals.afterEach(() => void resetMocks())
}
