import { web } from '../../engine/platform.ts'

/** Node, Bun or Deno, with or without an emulated DOM. Their `fetch` shows redirects and names its errors' causes. */
export function isServerRuntime(): boolean {
  const host = (globalThis as { process?: { type?: string; versions?: { node?: string } } }).process
  return host?.versions?.node !== undefined && host.type !== 'renderer'
}

let streams: boolean | undefined

/** React Native's `Response`, like other polyfills, has no stream for a body. */
export function responsesStream(): boolean {
  return (streams ??= 'ReadableStream' in web && 'body' in new web.Response())
}
