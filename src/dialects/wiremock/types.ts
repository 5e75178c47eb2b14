/** Names that WireMock knows, for completion. Any text is allowed, since imported JSON has no literal types. */
type OneOf<Known extends string> = Known | (string & {})

type Keyed<Value> = { readonly [name: string]: Value | undefined }

/** What a value must be like. It names one operator, such as `equalTo`, with that operator's options. */
export interface ValuePattern {
  readonly equalTo?: string
  readonly caseInsensitive?: boolean
  /** In Base64. */
  readonly binaryEqualTo?: string
  readonly contains?: string
  readonly doesNotContain?: string
  /** A Java regular expression for the whole value. */
  readonly matches?: string
  readonly doesNotMatch?: string
  readonly absent?: boolean
  readonly anything?: unknown
  /** A value, or its JSON text. */
  readonly equalToJson?: unknown
  readonly ignoreArrayOrder?: boolean
  readonly ignoreExtraElements?: boolean
  readonly matchesJsonPath?: string | PathPattern
  readonly matchesJsonSchema?: unknown
  readonly schemaVersion?: OneOf<'V4' | 'V6' | 'V7' | 'V201909' | 'V202012'>
  readonly equalToXml?: string
  readonly enablePlaceholders?: boolean
  readonly placeholderOpeningDelimiterRegex?: string
  readonly placeholderClosingDelimiterRegex?: string
  readonly exemptedComparisons?: readonly string[]
  readonly ignoreOrderOfSameNode?: boolean
  readonly namespaceAwareness?: OneOf<'STRICT' | 'NONE' | 'LEGACY'>
  readonly matchesXPath?: string | PathPattern
  readonly xPathNamespaces?: Keyed<string>
  readonly before?: string
  readonly after?: string
  readonly equalToDateTime?: string
  readonly actualFormat?: string
  readonly expectedOffset?: number
  readonly expectedOffsetUnit?: string
  readonly truncateExpected?: string
  readonly truncateActual?: string
  readonly applyTruncationLast?: boolean
  readonly and?: readonly ValuePattern[]
  readonly or?: readonly ValuePattern[]
  readonly not?: ValuePattern
  /** For a header or parameter with several values. */
  readonly hasExactly?: readonly ValuePattern[]
  readonly includes?: readonly ValuePattern[]
}

export interface PathPattern extends ValuePattern {
  readonly expression: string
}

export interface MultipartPattern {
  readonly name?: string
  readonly fileName?: string
  readonly matchingType?: OneOf<'ANY' | 'ALL'>
  readonly headers?: Keyed<ValuePattern>
  readonly bodyPatterns?: readonly ValuePattern[]
}

export interface Extension {
  readonly name: string
  readonly parameters?: Keyed<unknown>
}

export interface RequestPattern {
  readonly method?: OneOf<'ANY' | 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'HEAD' | 'OPTIONS' | 'GET_OR_HEAD'>
  readonly url?: string
  readonly urlPattern?: string
  readonly urlPath?: string
  readonly urlPathPattern?: string
  readonly urlPathTemplate?: string
  readonly scheme?: string
  readonly host?: ValuePattern
  readonly port?: number
  readonly clientIp?: ValuePattern
  readonly pathParameters?: Keyed<ValuePattern>
  readonly queryParameters?: Keyed<ValuePattern>
  readonly formParameters?: Keyed<ValuePattern>
  readonly headers?: Keyed<ValuePattern>
  readonly cookies?: Keyed<ValuePattern>
  readonly basicAuthCredentials?: { readonly username: string; readonly password: string }
  readonly bodyPatterns?: readonly ValuePattern[]
  readonly multipartPatterns?: readonly MultipartPattern[]
}

/** In milliseconds. */
export interface DelayDistribution {
  readonly type: OneOf<'uniform' | 'lognormal' | 'fixed'>
  readonly lower?: number
  readonly upper?: number
  readonly median?: number
  readonly sigma?: number
  readonly maxValue?: number
  readonly milliseconds?: number
}

export type HeaderDefinitions = Keyed<string | number | boolean | readonly string[]>

export interface ResponseDefinition {
  readonly status?: number
  readonly statusMessage?: string
  readonly headers?: HeaderDefinitions
  readonly body?: string
  readonly jsonBody?: unknown
  readonly base64Body?: string
  readonly bodyFileName?: string
  readonly fault?: OneOf<
    'CONNECTION_RESET_BY_PEER' | 'EMPTY_RESPONSE' | 'RANDOM_DATA_THEN_CLOSE' | 'MALFORMED_RESPONSE_CHUNK'
  >
  readonly fixedDelayMilliseconds?: number
  readonly delayDistribution?: DelayDistribution
  readonly chunkedDribbleDelay?: { readonly numberOfChunks: number; readonly totalDuration: number }
  readonly proxyBaseUrl?: string
  readonly proxyUrlPrefixToRemove?: string
  readonly additionalProxyRequestHeaders?: HeaderDefinitions
  readonly removeProxyRequestHeaders?: readonly string[]
  readonly transformers?: readonly OneOf<'response-template'>[]
  readonly transformerParameters?: Keyed<unknown>
}

export interface StubMapping {
  readonly id?: string
  readonly uuid?: string
  readonly name?: string
  readonly request?: RequestPattern
  readonly response?: ResponseDefinition
  /** 1 goes first. 5 unless stated; of equals, the newest answers. */
  readonly priority?: number
  readonly persistent?: boolean
  readonly insertionIndex?: number
  readonly metadata?: Keyed<unknown>
  readonly scenarioName?: string
  readonly requiredScenarioState?: string
  readonly newScenarioState?: string
  /** Only `webhook` can run here. */
  readonly serveEventListeners?: readonly Extension[]
  readonly postServeActions?: readonly Extension[] | Keyed<Keyed<unknown>>
}

/** A mapping that has been checked, with WireMock's defaults filled in. */
export interface Mapping extends StubMapping {
  readonly id: string
  readonly request: RequestPattern
  readonly response: ResponseDefinition
  readonly postServeActions?: readonly Extension[]
}
