import { createRequire } from 'node:module'
import { builtinModule } from '../../engine/runtime/platform.ts'

interface Builtins {
  crypto: typeof import('node:crypto')
  http: typeof import('node:http')
  https: typeof import('node:https')
  http2: typeof import('node:http2')
  net: typeof import('node:net')
  stream: typeof import('node:stream')
  tls: typeof import('node:tls')
  zlib: typeof import('node:zlib')
}

/**
 * One of Node's modules, loaded on first use: each costs milliseconds at start-up. It is the very object
 * that `require` gives to everyone, so it can be patched.
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return builtinModule<Builtins[Name]>(name) ?? (createRequire(process.execPath)(name) as Builtins[Name])
}
