import { type AxiosConfig, AxiosRequest, joinUrl } from '../../engine/transport/axios.ts'
import { groupByName } from '../../engine/http/body-parser.ts'
import { toValidText } from '../../engine/http/bytes.ts'
import { toHeaderRecord } from '../../engine/http/headers.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'

export type ConfigReader = (request: IncomingRequest) => AxiosConfig

/** Reads a request as a config of the instance with these defaults. One from another client is made to look like one. */
export function configReaderFor(defaults: { baseURL?: string }): ConfigReader {
  return (request) => (request instanceof AxiosRequest ? request.config : fromWire(request, defaults.baseURL))
}

function fromWire(request: IncomingRequest, given: string = ''): AxiosConfig {
  const { origin, path, search, body, description } = request
  const baseURL = joinUrl(origin, description.anyOrigin ? given.replace(/^\w+:\/\/[^/]*/, '') : given).replace(
    /\/$/,
    '',
  )
  const address = origin + path
  return {
    method: request.method.toLowerCase(),
    baseURL,
    url: `${address}/`.startsWith(`${baseURL}/`) ? address.slice(baseURL.length) : address,
    params: search ? groupByName(request.query) : undefined,
    headers: toHeaderRecord(request.headers),
    data: body?.content === undefined ? undefined : (toValidText(body.content) ?? body.content),
  }
}
