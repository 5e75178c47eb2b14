import { createRequire } from 'node:module'
import { builtinModule } from '../../engine/runtime/platform.ts'

interface Builtins {
  async_hooks: typeof import('node:async_hooks')
  crypto: typeof import('node:crypto')
  diagnostics_channel: typeof import('node:diagnostics_channel')
  events: typeof import('node:events')
  http: typeof import('node:http')
  https: typeof import('node:https')
  http2: typeof import('node:http2')
  net: typeof import('node:net')
  stream: typeof import('node:stream')
  timers: typeof import('node:timers')
  tls: typeof import('node:tls')
  url: typeof import('node:url')
  vm: typeof import('node:vm')
  zlib: typeof import('node:zlib')
}

/**
 * One of Node's modules, loaded on first use. An `import` would also load all that the module itself puts off.
 * It is the very object that `require` gives to everyone, so it can be patched.
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return builtinModule<Builtins[Name]>(name) ?? (requireBuiltin(name) as Builtins[Name])
}

/** Before 20.16, Node has no `getBuiltinModule`. */
function requireBuiltin(name: string): unknown {
  if (!(globalThis as Partial<typeof globalThis>).process?.execPath) {
    throw new Error('[mockloom] This entry needs Node.js. In a browser, use `setupWorker` from mockloom/browser.')
  }
  return createRequire(process.execPath)(name)
}
