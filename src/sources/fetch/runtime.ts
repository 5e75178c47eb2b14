import { web } from '../../engine/runtime/platform.ts'

/** What Node, Bun and Deno say of themselves. A page of Electron's counts as a browser. */
export function runtimeVersions(): Partial<Record<string, string>> | undefined {
  const host = (globalThis as { process?: { type?: string; versions?: Record<string, string> } }).process
  return host?.type === 'renderer' ? undefined : host?.versions
}

/** Node, Bun or Deno, with or without an emulated DOM. Their `fetch` shows redirects and names its errors' causes. */
export function isServerRuntime(): boolean {
  return runtimeVersions()?.node !== undefined
}

let streams: boolean | undefined

/** React Native's `Response`, like other polyfills, has no stream for a body. */
export function responsesStream(): boolean {
  return (streams ??= 'ReadableStream' in web && 'body' in new web.Response())
}
