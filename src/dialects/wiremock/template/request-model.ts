import { toBase64, toValidText } from '../../../engine/http/bytes.ts'
import { type HeaderList, headerValues } from '../../../engine/http/headers.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import {
  addressOf,
  bodyOf,
  clientIpOf,
  cookiesOf,
  decodeText,
  groupValues,
  partsOf,
  queryOf,
} from '../request-parts.ts'
import { requestUuid } from '../uuid.ts'
import { valueList, valueLists, withTraits } from './values.ts'

/** WireMock's `request`. The body must have been loaded. `variables` are those of a `urlPathTemplate`. */
export function requestModel(request: IncomingRequest, variables: Readonly<Record<string, unknown>>): object {
  const segments = request.path.split('/').slice(1)
  if (segments.at(-1) === '') segments.pop()
  const path = withTraits(segments, {
    print: () => request.path,
    member: (name) => (Object.hasOwn(variables, name) ? variables[name] : undefined),
    scalar: true,
  })
  const body = request.derive(bodyOf)
  const parts = request.derive(partsOf)
  const model = {
    id: requestUuid(request.id),
    url: request.path + request.search,
    path,
    pathSegments: path,
    method: withTraits({ name: request.method }, { print: () => request.method, scalar: true }),
    ...request.derive(addressOf),
    baseUrl: request.origin,
    clientIp: clientIpOf(request),
    multipart: parts !== undefined,
    isMultipart: parts !== undefined,
    get query(): object {
      return valueLists(request.derive(queryOf))
    },
    get headers(): object {
      return headersModel(request.headers)
    },
    get cookies(): object {
      return valueLists(request.derive(cookiesOf))
    },
    get body(): string {
      return body?.text ?? ''
    },
    get bodyAsBase64(): string {
      return body ? toBase64(body.bytes) : ''
    },
    get parts(): object {
      const entries = (parts ?? []).map(({ name, bytes, type, headers }, index): [string, object] => [
        name ?? `part-${index}`,
        {
          name,
          headers: headersModel(headers),
          body: decodeText(bytes, type),
          bodyAsBase64: toBase64(bytes),
          binary: toValidText(bytes) === undefined,
        },
      ])
      return Object.fromEntries(entries)
    },
  }
  // In older versions of WireMock the parts of the URL were under `requestLine`.
  return withTraits(model, { member: (name) => (name === 'requestLine' ? model : undefined) })
}

function headersModel(headers: HeaderList): object {
  return withTraits(valueLists(groupValues(headers)), {
    member(name) {
      const values = headerValues(headers, name.toLowerCase())
      return values.length > 0 ? valueList(values) : undefined
    },
  })
}
