import type { Source } from '../../engine/hub.ts'
import { FactoryBlueprint } from './factory.ts'
import { Model as ModelClass } from './orm/model.ts'
import { MirageServer } from './server.ts'
import type {
  AnyFactories,
  AnyModels,
  AnyRegistry,
  FactoryDefinition,
  ModelDefinition,
  Registry,
  Server,
  ServerConfig,
} from './types.ts'

export const Model = ModelClass as unknown as ModelDefinition
export const Factory = /* @__PURE__ */ new FactoryBlueprint() as unknown as FactoryDefinition

export type ServerConstructor = new <Known = AnyRegistry>(
  config?: ServerConfig<AnyModels, AnyFactories, Known>,
) => Server<Known>

export type CreateServer = <
  Models extends AnyModels = AnyModels,
  Factories extends AnyFactories = Record<never, never>,
>(
  config?: ServerConfig<Models, Factories>,
) => Server<Registry<Models, Factories>>

/** Mirage's `Server`, intercepting these sources. */
export function serverClassOn(sources: readonly Source[]): ServerConstructor {
  return class Server extends MirageServer {
    constructor(config?: ServerConfig) {
      super(sources, config)
    }
  } as unknown as ServerConstructor
}
