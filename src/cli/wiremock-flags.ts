import type { WireMockSettings } from '../server/wiremock/settings.ts'
import { type Flag, type Flags, type FlagValues, toggle, UsageError, valued, wholeNumber } from './flags.ts'

const flagsOf = (names: string, flag: Flag): Flags => Object.fromEntries(names.split(/\s+/).map((name) => [name, flag]))

/** They tune the JVM and Jetty, or ask for what happens anyway, so a script that passes them still works. */
const WITHOUT_EFFECT = {
  ...flagsOf(
    `disable-banner disable-extensions-scanning disable-gzip disable-http2-plain disable-http2-tls
     disable-optimize-xml-factories-loading disable-request-logging disable-strict-http-headers
     local-response-templating preserve-user-agent-proxy-header`,
    toggle(),
  ),
  ...flagsOf(
    `async-response-enabled async-response-threads container-threads disable-connection-reuse
     jetty-accept-queue-size jetty-acceptor-threads jetty-header-buffer-size jetty-header-request-size
     jetty-header-response-size jetty-idle-timeout jetty-stop-timeout logged-response-body-size-limit
     max-http-client-connections max-template-cache-entries proxy-pass-through timeout use-chunked-encoding
     webhook-threadpool-size`,
    valued(),
  ),
}

const REFUSALS: readonly (readonly [flags: Flags, reason: string])[] = [
  [flagsOf('extensions', valued()), 'loads Java classes. Write the behaviour as a handler in a mocks module.'],
  [flagsOf('load-resources-from-classpath', valued()), 'needs a Java class path. Give the path of the folder.'],
  [
    flagsOf('https-keystore keystore-password keystore-type key-manager-password', valued()),
    'is for a Java key store. Export the certificate and its key as PEM files, and pass --cert and --key.',
  ],
  [
    {
      ...flagsOf('https-truststore truststore-password truststore-type', valued()),
      'https-require-client-cert': toggle(),
    },
    'is for a Java trust store. Check client certificates in a proxy in front of the server.',
  ],
  [
    { ...flagsOf('ca-keystore ca-keystore-password ca-keystore-type', valued()), 'enable-browser-proxying': toggle() },
    'is for an open forward proxy, and this server proxies only to the targets that you name. Use --proxy-all URL.',
  ],
  [flagsOf('proxy-via', valued()), 'is not offered: requests go straight to their target. Leave it out.'],
  [flagsOf('supported-proxy-encodings', valued()), "is not offered: the client's Accept-Encoding is passed on."],
  [flagsOf('filename-template', valued()), 'is not offered: a saved mapping is called NAME-ID.json. Leave it out.'],
  [flagsOf('print-all-network-traffic', toggle()), 'is not offered. Use --verbose, or the inspector.'],
  [flagsOf('disable-http', toggle()), 'is not offered. Give a certificate and --port to serve HTTPS alone.'],
]

export const WIREMOCK_FLAGS: Flags = {
  'global-response-templating': toggle('Render every WireMock response as a template'),
  'disable-response-templating': toggle('Render no response as a template'),
  'permitted-system-keys': valued('PATTERNS', 'Environment variables that templates may read (wiremock.*)'),
  'proxy-all': valued('URL', 'Send requests that nothing answers to this server'),
  'record-mappings': toggle('Save proxied exchanges in mappings/ and __files/'),
  'match-headers': valued('NAMES', 'Request headers that recorded mappings match on'),
  'preserve-host-header': toggle("Send the client's Host header upstream"),
  'proxy-timeout': valued('MS', 'How long an upstream server may take to answer (300000)'),
  'allow-proxy-targets': valued('HOSTS', 'Proxy only to these names, addresses and ranges'),
  'deny-proxy-targets': valued('HOSTS', 'Never proxy to these names, addresses and ranges'),
  'trust-all-proxy-targets': toggle('Accept any certificate from upstream servers'),
  'trust-proxy-target': valued('HOST', 'Accept any certificate from this host', { multiple: true }),
  'admin-api-basic-auth': valued('USER:PASSWORD', 'Ask for these credentials at /__admin'),
  'admin-api-require-https': toggle('Serve /__admin over HTTPS only'),
  ...WITHOUT_EFFECT,
  ...Object.fromEntries(REFUSALS.flatMap(([flags]) => Object.entries(flags))),
}

/** The settings that the parsed flags ask for. Throws on a flag that cannot be honoured. */
export function settingsFromFlags(values: FlagValues): WireMockSettings {
  for (const [flags, reason] of REFUSALS) {
    const given = Object.keys(flags).find((name) => values[name] !== undefined)
    if (given) throw new UsageError(`--${given} ${reason}`)
  }
  const on = (name: string): boolean | undefined => values[name] as boolean | undefined
  const text = (name: string): string | undefined => values[name] as string | undefined
  const list = (name: string): string[] | undefined => text(name)?.match(/[^,\s]+/g) ?? undefined
  return {
    globalResponseTemplating: on('global-response-templating'),
    disableResponseTemplating: on('disable-response-templating'),
    permittedSystemKeys: list('permitted-system-keys'),
    proxyAll: text('proxy-all'),
    recordMappings: on('record-mappings'),
    matchHeaders: list('match-headers'),
    preserveHostHeader: on('preserve-host-header'),
    proxyTimeout: wholeNumber(values, 'proxy-timeout'),
    allowProxyTargets: list('allow-proxy-targets'),
    denyProxyTargets: list('deny-proxy-targets'),
    trustAllProxyTargets: on('trust-all-proxy-targets'),
    trustProxyTarget: values['trust-proxy-target'] as string[] | undefined,
    adminApiBasicAuth: text('admin-api-basic-auth'),
    adminApiRequireHttps: on('admin-api-require-https'),
  }
}
