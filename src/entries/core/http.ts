export { http, type HttpRequestHandler, type HttpResponseResolver } from '../../dialects/msw/http.ts'
