import { copy, DepthError, type Fields, isPlain, toList } from '../../data/values.ts'
import { bodyFormat, groupByName, parseJsonOr } from '../../engine/http/body-parser.ts'
import { web } from '../../engine/runtime/platform.ts'
import { preview } from '../../match/preview.ts'
import { MirageError } from './errors.ts'
import { dasherize } from './inflection.ts'
import type { Schema } from './orm/schema.ts'
import type { Request } from './request.ts'
import { Response } from './response.ts'
import type { SerializerRegistry } from './serializers/registry.ts'

export type Verb = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'HEAD' | 'OPTIONS'
export type HandlerFunction = (this: HandlerContext, schema: Schema, request: Request) => unknown
export type MiddlewareFunction = (schema: Schema, request: Request, next: (request?: Request) => unknown) => unknown

/** The `this` of a route handler. */
export class HandlerContext {
  readonly schema: Schema
  readonly request: Request
  readonly serializerOrRegistry: SerializerRegistry
  readonly #path: string

  constructor(serializers: SerializerRegistry, path: string, request: Request) {
    this.schema = serializers.schema
    this.request = request
    this.serializerOrRegistry = serializers
    this.#path = path
  }

  serialize(value: unknown, serializerName?: string): unknown {
    return this.serializerOrRegistry.serialize(value, this.request, serializerName)
  }

  normalizedRequestAttrs(modelName: string = modelNameIn(this.schema, this.#path)): Fields {
    const { requestBody, requestHeaders, params } = this.request
    if (bodyFormat(requestHeaders['content-type']) === 'form') return groupByName(new web.URLSearchParams(requestBody))
    const body = parseJsonOr(requestBody, () => requestBody)
    const attributes = this.serializerOrRegistry.attributesIn(copy(body), modelName)
    return params.id === undefined ? attributes : { ...attributes, id: params.id }
  }
}

/** The handler of a route that was given none, or only the name of a model. */
function shorthand(verb: Verb, path: string, named: string | undefined, coalesce: boolean): HandlerFunction {
  return function (schema, request) {
    const { id } = request.params
    const name = named ?? modelNameIn(schema, path)
    const type = schema.findType(name) ?? schema.findType(schema.inflector.singularize(name))
    if (!type || verb === 'OPTIONS') {
      throw new MirageError(
        `Mirage: The route handler for ${path} is trying to access the ${name} model, but that model doesn't exist. ` +
          'Define the model, or give the route a function.',
      )
    }
    if (verb === 'POST') return type.create(this.normalizedRequestAttrs(type.name))
    if (id === undefined && verb === 'HEAD') return new Response(204)
    if (id === undefined && verb === 'GET') {
      const ids = coalesce && this.serializerOrRegistry.serializerFor(type.name, request).getCoalescedIds(request)
      return ids ? type.find(toList(ids)) : type.all()
    }
    const model = type.find(id)
    if (!model) return new Response(404)
    if (verb === 'DELETE') return model.destroy()
    return verb === 'GET'
      ? model
      : verb === 'HEAD'
        ? new Response(204)
        : model.update(this.normalizedRequestAttrs(type.name))
  }
}

/** Gives a bare value the status that its verb implies. */
export function toResponse(verb: Verb, value: unknown, code: number | undefined): Response {
  if (value instanceof Response) return value
  const isEmpty = value === undefined || value === ''
  return new Response(
    code ?? (verb === 'POST' ? 201 : isEmpty && (verb === 'PUT' || verb === 'DELETE') ? 204 : 200),
    {},
    value,
  )
}

/** Nothing for a fault of the handler itself, which is reported as in any dialect. */
export function refusalFor(error: unknown): Response | undefined {
  const status = error instanceof DepthError ? 400 : error instanceof MirageError ? error.status : 500
  return status < 500 ? new Response(status, {}, { message: (error as Error).message }) : undefined
}

export interface RouteOptions {
  /** Milliseconds to wait before the answer, in place of the server's `timing`. */
  readonly timing?: number
  /** Lets an index shorthand answer `?ids[]=1&ids[]=2` with just those. */
  readonly coalesce?: boolean
}

/** Mirage takes a route's handler, status and options in any order. */
export function readRouteArguments(
  verb: Verb,
  path: string,
  parameters: readonly unknown[],
): { handler: HandlerFunction; code?: number; options: RouteOptions } {
  if (typeof path !== 'string')
    throw new MirageError(`Mirage: A route's path is a string such as '/users/:id', not ${preview(path)}.`)
  const isOptions = (value: unknown): value is RouteOptions =>
    isPlain(value) && ('timing' in value || 'coalesce' in value)
  const options = parameters.find(isOptions) ?? {}
  const code = parameters.find((value) => typeof value === 'number')
  const given = parameters.find((value) => value !== undefined && value !== options && typeof value !== 'number')
  if (typeof given === 'function') return { handler: given as HandlerFunction, code, options }
  const isShorthand = given === undefined || typeof given === 'string'
  return { handler: isShorthand ? shorthand(verb, path, given, options.coalesce ?? false) : () => given, code, options }
}

/** The last fixed segment of a path names its model. */
function modelNameIn(schema: Schema, path: string): string {
  const segment = path.split('/').findLast((part) => part !== '' && !/^[:*]/.test(part)) ?? ''
  return dasherize(schema.inflector.singularize(segment))
}
