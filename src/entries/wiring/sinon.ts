import { FakeServer } from '../../dialects/fake-server/fake-server.ts'
import { defineFakeXhr, type FakeXhrClass } from '../../dialects/fake-server/fake-xhr.ts'
import type {
  FakeServerApi,
  FakeServerOptions,
  FakeServerStatic,
  FakeXhr,
  FakeXhrStatic,
} from '../../dialects/fake-server/types.ts'
import type { Platform } from '../../doubles/context.ts'
import type { SandboxExtension } from '../../doubles/sandbox.ts'
import { createSinon } from '../../doubles/sinon.ts'
import type { RootApi, Sandbox, SandboxConfig } from '../../doubles/types/sandbox.ts'
import { createXhrClass } from '../../sources/xhr/xhr-source.ts'

export interface FullSandboxConfig extends SandboxConfig {
  useFakeServer: boolean | Partial<FakeServerOptions>
}

export interface FullSandbox extends Sandbox {
  /** Fakes the global `XMLHttpRequest`, and answers its requests from a list of responses. */
  useFakeServer(options?: Partial<FakeServerOptions>): FakeServerApi
  /** Fakes the global `XMLHttpRequest`, so that the test answers each request by hand. */
  useFakeXMLHttpRequest(): FakeXhrStatic
  /** The server that `useFakeServer` last made. */
  server: FakeServerApi
  requests: FakeXhr[]
}

export interface FullRootApi extends RootApi<FullSandbox, FullSandboxConfig> {
  /** Makes servers that belong to no sandbox. */
  fakeServer: FakeServerStatic
  readonly FakeXMLHttpRequest: FakeXhrStatic
}

export type Sinon = FullSandbox & FullRootApi

/** The doubles, joined with the fake server and the XHR source. */
export function assembleSinon(platform: Platform): Sinon {
  let latest: { Real: unknown; Fake: FakeXhrClass } | undefined

  /** One class for as long as the real one stays the same, so that filters set on it in advance hold. */
  const fakeXhrClass = (): FakeXhrClass => {
    const Real = globalThis.XMLHttpRequest as typeof XMLHttpRequest | undefined
    if (!latest || (Real !== latest.Real && (Real as unknown) !== latest.Fake)) {
      latest = { Real, Fake: defineFakeXhr(createXhrClass, Real) }
    }
    return latest.Fake
  }
  const fakeServer: FakeServerStatic = { create: (options) => new FakeServer(fakeXhrClass(), options) }

  const extension: SandboxExtension = {
    injected: ['server', 'requests'],
    extend(sandbox, track, { useFakeServer }: Partial<FullSandboxConfig>) {
      const serve = (options?: Partial<FakeServerOptions>): FakeServerApi => {
        const server = track(fakeServer.create(options))
        Object.assign(sandbox, { server, requests: server.requests })
        return server
      }
      sandbox.useFakeServer = serve
      sandbox.useFakeXMLHttpRequest = (): FakeXhrClass => track(fakeXhrClass().install())
      if (useFakeServer) serve(useFakeServer === true ? {} : useFakeServer)
    },
  }

  const sinon = Object.assign(createSinon({ platform, extension }), { fakeServer })
  // `default` is for compiled imports that get this object from `require`.
  const hidden = { FakeXMLHttpRequest: { get: fakeXhrClass }, default: { value: sinon } }
  return Object.defineProperties(sinon, hidden) as unknown as Sinon
}
