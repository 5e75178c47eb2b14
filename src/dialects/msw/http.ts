import { captureSite } from '../../engine/declaration-site.ts'
import { HttpHandler, type HttpRequestResolverExtras } from './http-handler.ts'
import type { Path, PathParams, RequestHandlerOptions, ResponseResolver } from './types.ts'

export type HttpRequestHandler = (
  path: Path,
  resolver: ResponseResolver<HttpRequestResolverExtras<PathParams>>,
  options?: RequestHandlerOptions,
) => HttpHandler

function handlerFor(method: string | undefined): HttpRequestHandler {
  const declare: HttpRequestHandler = (path, resolver, options) =>
    new HttpHandler(method, path, resolver, options, captureSite(declare))
  return declare
}

export const http: Record<
  'all' | 'head' | 'get' | 'post' | 'put' | 'delete' | 'patch' | 'options',
  HttpRequestHandler
> = {
  all: handlerFor(undefined),
  head: handlerFor('HEAD'),
  get: handlerFor('GET'),
  post: handlerFor('POST'),
  put: handlerFor('PUT'),
  delete: handlerFor('DELETE'),
  patch: handlerFor('PATCH'),
  options: handlerFor('OPTIONS'),
}
