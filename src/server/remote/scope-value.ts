/**
 * What the scope's header or cookie may hold. It comes from whoever calls the app, so it can name no host:
 * - `v1.PORT.ID`: the scope `ID` of a test worker that listens at 127.0.0.1:`PORT`.
 * - `ID`: a scope of the server at `MOCKLOOM_URL`.
 */
export interface ScopeAddress {
  readonly port?: number
  readonly id: string
}

export const WORKER_HOST = '127.0.0.1'

const SCOPE_VALUE = /^(?:v1\.([1-9]\d{3,4})\.)?([0-9a-f]{8}-[0-9a-f]{32})$/

export function writeScopeValue(port: number, id: string): string {
  return `v1.${port}.${id}`
}

export function readScopeValue(value: string): ScopeAddress | undefined {
  const [, digits, id] = SCOPE_VALUE.exec(value) ?? []
  if (id === undefined) return undefined
  if (digits === undefined) return { id }
  const port = Number(digits)
  return port >= 1024 && port <= 65535 ? { port, id } : undefined
}
