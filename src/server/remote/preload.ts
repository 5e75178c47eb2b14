import { isMainThread } from 'node:worker_threads'
import { joinHub, type Source } from '../../engine/hub.ts'
import { preview } from '../../match/preview.ts'
import { Forwarder, type MocksServer } from './forwarder.ts'
import { followIncomingScopes } from './incoming-scope.ts'

const PRELOADED: unique symbol = Symbol.for('mockloom.preloaded')

/** Sends every request of this process to mocks in another one. A second call, from any copy, does nothing. */
export function preload(sources: readonly Source[]): void {
  if (PRELOADED in globalThis) return
  const server = readServer(process.env)
  Object.defineProperty(globalThis, PRELOADED, { value: true })
  joinHub(new Forwarder(server, followIncomingScopes()), sources)
  const mocks = server ? `the mocks at ${server.base.slice(0, -1)}` : 'the mocks of the test that caused them'
  if (isMainThread) console.error(`[mockloom] The requests of process ${process.pid} go to ${mocks}.`)
}

function readServer({ MOCKLOOM_URL: given, MOCKLOOM_ADMIN_TOKEN: token }: NodeJS.ProcessEnv): MocksServer | undefined {
  if (!given) return undefined
  const url = URL.canParse(given) ? new URL(given) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new TypeError(
      `[mockloom] MOCKLOOM_URL is ${preview(given)}. Give the address of \`mockloom serve\`, such as http://127.0.0.1:3000.`,
    )
  }
  return { base: url.origin + url.pathname.replace(/\/*$/, '/'), token }
}
