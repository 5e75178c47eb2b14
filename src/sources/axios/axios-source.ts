import {
  type AxiosAdapter,
  type AxiosClient,
  type AxiosConfig,
  type AxiosReply,
  AxiosRequest,
  joinUrl,
  listAxiosHeaders,
  plainHeadersOf,
} from '../../engine/transport/axios.ts'
import { toBytes } from '../../engine/http/bytes.ts'
import type { Decide } from '../../engine/hub.ts'
import type { FaultOutcome } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'

interface AxiosErrorClass {
  from?(error: Error, code: string | undefined, config: AxiosConfig, request: unknown, response: unknown): Error
}

/** An adapter for `client` that asks the engine. A passthrough goes to the adapter that the client has now. */
export function createAxiosAdapter(client: AxiosClient, decide: Decide): AxiosAdapter {
  const realAdapter = client.defaults.adapter
  // A child has no interceptors, which have run once already.
  const bare = client.create?.()
  let errorClass: Promise<AxiosErrorClass | undefined> | undefined

  const fail = async (config: AxiosConfig, message: string, code?: string, response?: object): Promise<never> => {
    const error = new Error(message)
    const AxiosError = await (errorClass ??= findErrorClass(client, bare))
    throw (
      AxiosError?.from?.(error, code, config, null, response) ??
      Object.assign(error, { isAxiosError: true, config, code, response })
    )
  }

  return async (config) => {
    // A config that is sent again, as a retry does, must get whichever adapter its client has by then.
    delete config.adapter
    const outcome = await decide(requestOf(config, client))
    if (outcome.type === 'fault') {
      if (outcome.kind === 'error') throw outcome.error
      return fail(config, ...describeFault(outcome, config))
    }
    if (outcome.type !== 'response') {
      if (!bare) return (realAdapter as AxiosAdapter)(config)
      return bare.request({ ...config, adapter: realAdapter, transformRequest: [], transformResponse: [] })
    }
    const { status, values } = outcome.response as AxiosReply
    const { data, headers, config: answered = config } = values
    const response = { status, data, headers, config: answered, request: { responseURL: answered.url } }
    if (!config.validateStatus || config.validateStatus(status)) return response
    return fail(config, `Request failed with status code ${status}`, undefined, response)
  }
}

/** The rules read the config. The rest is for the journal, which gets the bodies that can be had without consuming them. */
function requestOf(config: AxiosConfig, client: AxiosClient): AxiosRequest {
  const { method = 'get', params, data } = config
  const url = addressOf(config)
  if (params != null) url.search = /\?.*/s.exec(client.getUri?.(config) ?? '')?.[0] ?? url.search
  const body = typeof data === 'string' ? data : ArrayBuffer.isView(data) ? toBytes(data) : undefined
  return new AxiosRequest(
    { method: method.toUpperCase(), url, headers: listAxiosHeaders(plainHeadersOf(config)), body },
    config,
  )
}

function describeFault({ kind }: FaultOutcome, config: AxiosConfig): [message: string, code?: string] {
  if (kind === 'empty') return ['Request aborted', 'ECONNABORTED']
  if (kind !== 'hang') return ['Network Error']
  return [
    config.timeoutErrorMessage ?? `timeout of ${config.timeout}ms exceeded`,
    config.transitional?.clarifyTimeoutError ? 'ETIMEDOUT' : 'ECONNABORTED',
  ]
}

/** axios takes any text as a URL, so what does not parse is known by its path alone. */
function addressOf({ baseURL, url }: AxiosConfig): URL {
  const path = String(url ?? '')
  const joined = joinUrl(baseURL?.replace(/[?#].*/s, ''), path)
  try {
    return new web.URL(/^https?:/i.test(joined) ? joined : `/${joined.replace(/^\/+/, '')}`, pageOrigin())
  } catch {
    return new web.URL(`http://localhost/${path}`)
  }
}

function pageOrigin(): string {
  const page = pageUrl()
  return page?.startsWith('http') ? page : 'http://localhost'
}

/** Only the default instance shows `AxiosError`. Any other gives it away by the error for a cancelled request. */
async function findErrorClass(
  client: AxiosClient,
  bare: ReturnType<NonNullable<AxiosClient['create']>> | undefined,
): Promise<AxiosErrorClass | undefined> {
  if (client.AxiosError) return client.AxiosError
  try {
    await bare?.request({ signal: { aborted: true }, adapter: () => Promise.resolve({}) })
    return undefined
  } catch (cancellation) {
    const parent = Object.getPrototypeOf(Object.getPrototypeOf(cancellation)) as object | null
    return parent?.constructor as AxiosErrorClass | undefined
  }
}
