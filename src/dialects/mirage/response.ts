/** A route handler's answer, with a status and headers of its choice. The body is serialized like any other. */
export class Response {
  code: number
  headers: Record<string, string>
  data: unknown

  constructor(code: number, headers: Record<string, string> | null = {}, data?: unknown) {
    const isEmpty = data === undefined || data === ''
    const hasType = Object.keys(headers ?? {}).some((name) => name.toLowerCase() === 'content-type')
    // Mirage answers 200 when the code is no number.
    this.code = typeof code === 'number' ? code : 200
    this.headers = hasType || code === 204 ? { ...headers } : { ...headers, 'Content-Type': 'application/json' }
    this.data = code === 204 ? '' : isEmpty ? {} : data
  }

  toRackResponse(): [number, Record<string, string>, unknown] {
    return [this.code, this.headers, this.data]
  }
}
