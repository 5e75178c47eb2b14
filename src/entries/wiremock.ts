export {
  type BodyFile,
  fromMappings,
  type MappingsFile,
  type MappingsOptions,
} from '../dialects/wiremock/from-mappings.ts'
export type { RequestPattern, ResponseDefinition, StubMapping, ValuePattern } from '../dialects/wiremock/types.ts'
