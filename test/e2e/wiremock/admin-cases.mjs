const id = (digit) => `${String(digit).repeat(8)}-1111-4111-8111-111111111111`
const stub = (digit, url, more = {}) => ({ id: id(digit), request: { url }, response: { body: `stub ${digit}` }, ...more })
const add = (mapping) => ['POST', '/__admin/mappings', mapping]
const get = (path) => ['GET', path]
const step = (digit, requiredScenarioState, newScenarioState) => add(stub(digit, '/s', { scenarioName: 'flow', requiredScenarioState, newScenarioState }))
const JSON_TYPE = { 'Content-Type': 'application/json' }

// Each conversation is a list of [method, path, body, headers]. `upstream` is the origin of a real server.
export const conversations = (upstream) => ({
  'mappings are added, listed, edited and removed': [
    add(stub(1, '/a', { name: 'First', metadata: { team: 'red' } })), add(stub(2, '/a')), add(stub(3, '/a', { priority: 6 })), add(stub(1, '/b')), get('/a'),
    get('/__admin/mappings'), get('/__admin/'), get('/__admin/mappings?limit=1&offset=1'), get(`/__admin/mappings/${id(1)}`), get(`/__admin/mappings/${id(9)}`), get('/__admin/mappings/x'),
    ['PUT', `/__admin/mappings/${id(1)}`, { request: { url: '/a' }, response: { body: 'edited' }, metadata: { team: 'red' } }], get('/a'), ['PUT', `/__admin/mappings/${id(9)}`, {}],
    get('/__admin/mappings/unmatched'), ['DELETE', `/__admin/mappings/${id(2)}`], ['DELETE', `/__admin/mappings/${id(2)}`], get('/a'),
    ['POST', '/__admin/mappings/find-by-metadata', { matchesJsonPath: { expression: '$.team', equalTo: 'red' } }], ['POST', '/__admin/mappings/remove-by-metadata', { matchesJsonPath: '$.team' }], get('/a'),
    ['POST', '/__admin/mappings/remove', { request: { url: '/a' } }], get('/a'), add(stub(4, '/d')), ['DELETE', '/__admin/mappings/unmatched'], get('/__admin/mappings'), get('/__admin/nothing'),
  ],
  imports: [
    add(stub(1, '/old')), add(stub(2, '/kept')), ['POST', '/__admin/mappings/import', { mappings: [stub(3, '/n'), stub(4, '/n'), stub(1, '/new')] }], get('/n'), get('/__admin/mappings'),
    ['POST', '/__admin/mappings/import', { mappings: [stub(1, '/ignored')], importOptions: { duplicatePolicy: 'IGNORE', deleteAllNotInImport: true } }], get('/__admin/mappings'),
  ],
  'bad mappings are refused': ['{', '', { foo: 1 }, { id: 'x' }, { request: { foo: 1 } }, { request: { headers: { a: { foo: 1 } } } }, { request: { headers: { a: { equalTo: 1 } } } }, { response: { fault: 'X' } }, { request: { urlPattern: '(' } }, { request: { bodyPatterns: [{ equalToJson: '{' }] } }, { request: { bodyPatterns: [{ equalToXml: '<a' }] } }].map(add),
  responses: [
    { status: '201', statusMessage: 'Made it', headers: { 'X-List': ['1', '2'], 'Set-Cookie': ['a=1', 'b=2'] }, body: 'é' }, { jsonBody: { a: [1, null], b: { c: null } } }, { jsonBody: 'text' }, { base64Body: 'AP8=' }, { status: 204 },  { body: '{{request.url}}' },
    { body: 'slow', fixedDelayMilliseconds: 5, delayDistribution: { type: 'uniform', lower: 1, upper: 2 } }, { body: 'in pieces', chunkedDribbleDelay: { numberOfChunks: 4, totalDuration: 8 } },
    { jsonBody: { url: '{{request.url}}' }, headers: { 'X-Method': '{{request.method}}' }, transformers: ['response-template'] },
    ...['EMPTY_RESPONSE', 'CONNECTION_RESET_BY_PEER', 'RANDOM_DATA_THEN_CLOSE', 'MALFORMED_RESPONSE_CHUNK'].map((fault) => ({ fault })),
  ].flatMap((response, index) => [add({ request: { url: `/r${index}` }, response }), get(`/r${index}`)]),
  'long numbers': [add('{"request":{"url":"/n"},"response":{"jsonBody":{"id":12345678901234567890,"price":10.0,"fee":1.50}}}'), get('/n')],
  scenarios: [
    step(1, 'Started', 'two'), step(2, 'two', 'three'), step(3, 'three'), get('/s'), get('/s'), get('/s'), get('/s'), get('/__admin/scenarios'),
    ['PUT', '/__admin/scenarios/flow/state', { state: 'two' }], get('/s'), ['PUT', '/__admin/scenarios/flow/state', { state: 'none' }], ['PUT', '/__admin/scenarios/other/state', { state: 'two' }],
    ['PUT', '/__admin/scenarios/flow/state'], get('/s'), ['POST', '/__admin/scenarios/reset'], get('/s'), ['DELETE', '/__admin/mappings'], get('/__admin/scenarios'), step(1, 'Started', 'two'), get('/s'),
  ],
  'the journal': [
    add(stub(1, '/a', { name: 'A', metadata: { k: 1 } })), ['POST', '/a', { n: 1 }, { ...JSON_TYPE, Cookie: 'c=1' }], ['POST', '/a', { n: 2 }, JSON_TYPE], ['POST', '/b?x=1&x=2', 'k=v', { 'Content-Type': 'application/x-www-form-urlencoded' }], get('/c'),
    ...['', '?limit=1', '?unmatched=true', `?matchingStub=${id(1)}`, '?since=2999-01-01T00:00:00Z', '?since=x', '/unmatched', `/${id(9)}`].map((rest) => get(`/__admin/requests${rest}`)),
    ['POST', '/__admin/requests/count', { url: '/a' }], ['POST', '/__admin/requests/count', {}], ['POST', '/__admin/requests/find', { method: 'POST' }], ['POST', '/__admin/requests/find', { bodyPatterns: [{ equalToJson: { n: 2 } }] }],
    ['POST', '/__admin/near-misses/request', { url: '/ab', method: 'GET', absoluteUrl: 'http://localhost/ab' }, undefined, (answer) => answer.nearMisses.map((miss) => miss.stubMapping)],
    ['POST', '/__admin/near-misses/request-pattern', { url: '/c', method: 'PUT' }, undefined, (answer) => [answer.nearMisses.length, answer.nearMisses[0]]], get('/__admin/requests/unmatched/near-misses'),
    ['POST', '/__admin/requests/remove', { urlPattern: '/[bc].*' }], ['POST', '/__admin/requests/remove-by-metadata', { matchesJsonPath: '$.k' }], ['POST', '/__admin/requests/count', {}], ['DELETE', '/__admin/requests'], get('/__admin/requests'),
  ],
  'files and settings': [
    ['PUT', '/__admin/files/up/load.txt', 'for {{request.method}}'], get('/__admin/files/up/load.txt'), get('/__admin/files/none'), get('/up/load.txt'),
    add({ request: { url: '/f' }, response: { bodyFileName: 'up/load.txt' } }), get('/f'),
    add({ request: { urlPath: '/g' }, response: { bodyFileName: 'up/{{request.query.n}}.txt', transformers: ['response-template'] } }), get('/g?n=load'),
    add({ request: { url: '/h' }, response: { bodyFileName: 'up/load.txt', transformers: ['response-template'], transformerParameters: { disableBodyFileTemplating: true } } }), get('/h'),
    ['DELETE', '/__admin/files/up/load.txt'], get('/__admin/files/up/load.txt'),
    ['POST', '/__admin/settings', { fixedDelay: 1, extended: { a: 1 } }], get('/__admin/settings'), ['PUT', '/__admin/settings', { proxyPassThrough: true }], get('/__admin/version'), get('/__admin/health'),
  ],
  proxying: [
    add({ request: { urlPattern: '/p/.*' }, response: { proxyBaseUrl: `${upstream}/base`, proxyUrlPrefixToRemove: '/p', additionalProxyRequestHeaders: { 'X-Add': 'b' }, removeProxyRequestHeaders: ['x-drop'], headers: { 'X-Extra': '1' } } }),
    ['POST', '/p/q%20r?a=1', 'sent', { 'X-Drop': '1', 'X-Keep': '2' }], get('/p/redirect'),
    add({ request: { url: '/t' }, response: { proxyBaseUrl: `${upstream}/{{request.method}}`, transformers: ['response-template'] } }), get('/t'),
  ],
  recording: [
    get('/__admin/recordings/status'), ['POST', '/__admin/recordings/stop'], ['POST', '/__admin/recordings/start', { targetBaseUrl: upstream, captureHeaders: { 'X-Keep': { caseInsensitive: true } } }], get('/__admin/recordings/status'),
    ['GET', '/r/one?a=1', undefined, { 'X-Keep': 'first' }], ['GET', '/r/one?a=1', undefined, { 'X-Keep': 'first', 'X-Add': 'second' }], ['POST', '/json', { a: 1 }, JSON_TYPE], ['POST', '/xml', '<a/>', { 'Content-Type': 'text/xml' }], ['POST', '/text', 'plain'], get('/image'), get('/gzip'),
    ['POST', '/__admin/recordings/stop'], get('/__admin/recordings/status'), ...Array(3).fill(['GET', '/r/one?a=1', undefined, { 'X-Keep': 'FIRST' }]), get('/image'), get('/gzip'), get('/unrecorded'), ['DELETE', '/__admin/mappings'],
  ],
  snapshots: [
    add({ response: { proxyBaseUrl: upstream } }), get('/one'), get('/one'), get('/two'),
    ['POST', '/__admin/recordings/snapshot', { persist: false, repeatsAsScenarios: false, filters: { urlPath: '/one' } }], ['POST', '/__admin/recordings/snapshot', { persist: false, outputFormat: 'IDS', filters: { urlPath: '/two' } }],
  ],
})
