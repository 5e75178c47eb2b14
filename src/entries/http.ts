export { http, type HttpRequestHandler } from '../dialects/msw/http.ts'
export { HttpHandler } from '../dialects/msw/http-handler.ts'
export { HttpResponse, type HttpResponseInit } from '../dialects/msw/http-response.ts'
