/** WireMock's own options. Each has the flag of the same name: `proxyAll` is `--proxy-all`. */
export interface WireMockSettings {
  /** Renders every response as a template, not only those that list `response-template`. */
  readonly globalResponseTemplating?: boolean
  readonly disableResponseTemplating?: boolean
  /** Regular expressions for the environment variables that `{{systemValue}}` may read. `wiremock.*` by default. */
  readonly permittedSystemKeys?: readonly string[]
  /** Sends every request that nothing else answers to this base URL. */
  readonly proxyAll?: string
  /** Saves each proxied exchange as a mapping and a body file. */
  readonly recordMappings?: boolean
  /** The request headers that `recordMappings` puts into each mapping. */
  readonly matchHeaders?: readonly string[]
  /** Sends the client's `Host` header upstream, in place of the target's. */
  readonly preserveHostHeader?: boolean
  /** How long an upstream server may take to begin its answer, in milliseconds. 5 minutes by default. */
  readonly proxyTimeout?: number
  /** The only hosts that may be proxied to: names with `*`, addresses, or ranges such as `10.0.0.1-10.0.0.9`. */
  readonly allowProxyTargets?: readonly string[]
  /** Hosts that may not be proxied to, in the same forms. */
  readonly denyProxyTargets?: readonly string[]
  /** Accepts any certificate from an upstream server. */
  readonly trustAllProxyTargets?: boolean
  /** Accepts any certificate from these hosts. */
  readonly trustProxyTarget?: readonly string[]
  /** `user:password`, which every request to `/__admin` must then carry. */
  readonly adminApiBasicAuth?: string
  /** Refuses requests to `/__admin` that do not come over HTTPS. */
  readonly adminApiRequireHttps?: boolean
}
