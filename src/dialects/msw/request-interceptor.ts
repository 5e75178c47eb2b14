import { toBytes } from '../../engine/http/bytes.ts'
import { type HeaderList, toHeaderRecord } from '../../engine/http/headers.ts'
import { joinHub } from '../../engine/hub.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome, respondWith } from '../../engine/outcome.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { web } from '../../engine/runtime/platform.ts'
import { Responder } from '../../engine/responder.ts'
import { createHandler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { isRecord } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import type { ServerPlatform } from './setup-server.ts'

export interface InterceptedRequest {
  url: URL
  method: string
  /** With names in lower case. */
  headers: Record<string, string>
  body: string
}

export interface InterceptorResponse {
  status?: number
  statusText?: string
  headers?: Record<string, string | string[]>
  body?: string | Uint8Array
}

/** `native` is the client's own object, where it has one. Nothing means that the next middleware is asked. */
export type RequestMiddleware = (
  request: InterceptedRequest,
  native: unknown,
) => MaybePromise<InterceptorResponse | undefined | void>

/** Interception with no handlers: it starts when it is made, and what no middleware answers goes out. */
export class Interceptor {
  readonly #scope: Scope = new Scope({ journal: { maxEntries: 0 } })
  #leave: Undo | undefined

  constructor({ sources }: ServerPlatform) {
    this.#leave = joinHub(new Responder(this.#scope, { cookieJar: false }), sources)
  }

  /** Middlewares are asked in the order in which they were added. */
  use(middleware: RequestMiddleware): void {
    if (typeof middleware !== 'function') {
      throw new TypeError(
        `[mockloom] \`use\` got ${preview(middleware)}. Write \`use((request) => ({ status: 200 }))\`.`,
      )
    }
    const handler = createHandler({
      label: 'RequestInterceptor',
      conditions: [{ needsBody: true, test: () => true }],
      respond({ request }) {
        const { method, url, headers, body, description } = request
        const shown = { url: new web.URL(url), method, headers: toHeaderRecord(headers), body: body?.text() ?? '' }
        return andThen(middleware(shown, description.native), (answer) =>
          answer ? outcomeOfAnswer(answer) : undefined,
        )
      },
      recover: failWith,
    })
    this.#scope.initial.append([handler])
  }

  /** Puts back all that was patched. */
  restore(): void {
    this.#leave?.()
    this.#leave = undefined
  }
}

function outcomeOfAnswer(answer: InterceptorResponse): Outcome {
  const { status = 200, statusText, headers = {}, body = '' } = answer
  if (
    !isRecord(answer) ||
    !Number.isInteger(status) ||
    status < 100 ||
    status > 999 ||
    (typeof body !== 'string' && !ArrayBuffer.isView(body))
  ) {
    throw new TypeError(
      `[mockloom] A middleware returned ${preview(answer)}. Return \`{ status, headers, body }\` with a text or bytes for a body, or nothing.`,
    )
  }
  const list: HeaderList = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, String(value)] as const),
  )
  return respondWith({ status, statusText, headers: list, body: typeof body === 'string' ? body : toBytes(body) })
}
