import { FakeServer } from '../../dialects/fake-server/fake-server.ts'
import { defineFakeXhr, type FakeXhrClass } from '../../dialects/fake-server/fake-xhr.ts'
import type {
  SinonFakeServer,
  SinonFakeServerOptions,
  SinonFakeServerStatic,
  SinonFakeXMLHttpRequest,
  SinonFakeXMLHttpRequestStatic,
} from '../../dialects/fake-server/types.ts'
import type { Platform } from '../../doubles/context.ts'
import type { SandboxExtension } from '../../doubles/sandbox.ts'
import { createSinon } from '../../doubles/sinon.ts'
import type { RootApi, Sandbox, SandboxConfig } from '../../doubles/types/sandbox.ts'
import { createXhrClass } from '../../sources/xhr/xhr-source.ts'

export interface SinonSandboxConfig extends SandboxConfig {
  useFakeServer: boolean | Partial<SinonFakeServerOptions>
}

export interface SinonSandbox extends Sandbox {
  /** Fakes the global `XMLHttpRequest`, and answers its requests from a list of responses. */
  useFakeServer(options?: Partial<SinonFakeServerOptions>): SinonFakeServer
  /** Fakes the global `XMLHttpRequest`, so that the test answers each request by hand. */
  useFakeXMLHttpRequest(): SinonFakeXMLHttpRequestStatic
  /** The server that `useFakeServer` last made. */
  server: SinonFakeServer
  requests: SinonFakeXMLHttpRequest[]
}

export interface SinonApi extends RootApi<SinonSandbox, SinonSandboxConfig> {
  /** Makes servers that belong to no sandbox. */
  fakeServer: SinonFakeServerStatic
  readonly FakeXMLHttpRequest: SinonFakeXMLHttpRequestStatic
}

export type SinonStatic = SinonSandbox & SinonApi

/** The doubles, joined with the fake server and the XHR source. */
export function assembleSinon(platform: Platform): SinonStatic {
  let latest: { Real: unknown; Fake: FakeXhrClass } | undefined

  /** One class for as long as the real one stays the same, so that filters set on it in advance hold. */
  const fakeXhrClass = (): FakeXhrClass => {
    const Real = globalThis.XMLHttpRequest as typeof XMLHttpRequest | undefined
    if (!latest || (Real !== latest.Real && (Real as unknown) !== latest.Fake)) {
      latest = { Real, Fake: defineFakeXhr(createXhrClass, Real) }
    }
    return latest.Fake
  }
  const fakeServer: SinonFakeServerStatic = { create: (options) => new FakeServer(fakeXhrClass(), options) }

  const extension: SandboxExtension = {
    injected: ['server', 'requests'],
    extend(sandbox, track, { useFakeServer }: Partial<SinonSandboxConfig>) {
      const serve = (options?: Partial<SinonFakeServerOptions>): SinonFakeServer => {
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
  return Object.defineProperties(sinon, hidden) as unknown as SinonStatic
}
