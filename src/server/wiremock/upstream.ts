import { createRequire } from 'node:module'
import type { LookupFunction } from 'node:net'
import type { Environment } from '../../dialects/wiremock/environment.ts'
import { AnswerError } from '../../dialects/wiremock/errors.ts'
import { withHeader } from '../../engine/http/headers.ts'
import { escapeRegExp } from '../../engine/url/encoding.ts'
import { sendUpstream } from '../../sources/node/upstream.ts'
import type { WireMockSettings } from './settings.ts'

const DEFAULT_TIMEOUT = 5 * 60_000

type HostTest = (host: string) => boolean

/** Sends to the real network, within the targets that the settings allow. */
export function upstreamSender(settings: WireMockSettings): Environment['send'] {
  const { allowProxyTargets, denyProxyTargets, preserveHostHeader, proxyTimeout = DEFAULT_TIMEOUT } = settings
  const allows = allowProxyTargets ? anyOf(allowProxyTargets) : (): boolean => true
  const denies = anyOf(denyProxyTargets ?? [])

  return async (request, url, headers) => {
    if (url.href === request.url && request.description.anyOrigin)
      throw new AnswerError(508, `${url.origin} is this server, so the request would be proxied for ever.`)
    const host = url.hostname.replace(/^\[|\]$|\.$/g, '')
    let lookup: LookupFunction | undefined
    if (allowProxyTargets || denyProxyTargets) {
      const refusal = new AnswerError(500, `The target proxy address ${host} is denied in WireMock's configuration.`)
      const namesAddresses = allowProxyTargets?.some((rule) => /^[\d.-]+$|:/.test(rule))
      if (denies(host) || (!allows(host) && !namesAddresses)) throw refusal
      const dns = createRequire(import.meta.url)('node:dns/promises') as typeof import('node:dns/promises')
      const found = await dns.lookup(host, { all: true })
      const usable = found.filter(({ address }) => allows(host) || allows(address))
      const [first] = usable
      if (!first || found.some(({ address }) => denies(address))) throw refusal
      // The connection goes to the addresses that were checked, and not to a second answer.
      lookup = (_name, { all }, done) => (all ? done(null, usable) : done(null, first.address, first.family))
    }
    const trusted = settings.trustAllProxyTargets || settings.trustProxyTarget?.includes(host)
    return sendUpstream(request, url, {
      headers: preserveHostHeader ? headers : withHeader(headers, 'host', undefined),
      requestOptions: {
        timeout: proxyTimeout,
        ...(lookup && { lookup, agent: false }),
        ...(trusted && { rejectUnauthorized: false }),
      },
    })
  }
}

function anyOf(rules: readonly string[]): HostTest {
  const tests = rules.map((rule): HostTest => {
    const [from = NaN, to = from] = rule.split('-').map(numberOf)
    if (!Number.isNaN(from + to)) return (host) => numberOf(host) >= from && numberOf(host) <= to
    const expression = new RegExp(`^${rule.split('*').map(escapeRegExp).join('.*')}$`, 'i')
    return (host) => expression.test(host)
  })
  return (host) => tests.some((test) => test(host))
}

/** An IPv4 address as a number, also where it is written as IPv6. */
function numberOf(address: string): number {
  const [, high, low = ''] = /^::ffff:([\da-f]+):([\da-f]+)$/i.exec(address) ?? []
  if (high !== undefined) return parseInt(high, 16) * 0x10000 + parseInt(low, 16)
  const parts = /^(?:::ffff:)?(\d+)\.(\d+)\.(\d+)\.(\d+)$/i.exec(address)?.slice(1)
  return parts?.reduce((total, part) => total * 256 + Number(part), 0) ?? NaN
}
