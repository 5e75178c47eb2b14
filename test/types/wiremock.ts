import { setupServer } from 'mockloom/node'
import { fromMappings, type StubMapping } from 'mockloom/wiremock'

// Imported JSON has plain strings where a mapping has names.
const imported = { mappings: [{ request: { method: 'GET', url: '/a' }, response: { fault: 'EMPTY_RESPONSE' } }] }
setupServer(...fromMappings(imported), ...fromMappings([imported, imported.mappings[0]!]))

const mapping: StubMapping = {
  request: { urlPathTemplate: '/u/{id}', bodyPatterns: [{ matchesJsonPath: { expression: '$.a', equalTo: '1' } }] },
  response: { bodyFileName: 'u.json', headers: { Vary: ['Accept', 'Origin'] } },
}
fromMappings(mapping, { origin: 'https://api.test', files: async (name) => name.toUpperCase() })

// @ts-expect-error a misspelt key
fromMappings({ request: { urlPatern: '/a' } })
// @ts-expect-error a folder is for readMocks
fromMappings('./stubs')
