import { builtinModule } from '../runtime/platform.ts'

type Callable = ((...parameters: never[]) => unknown) | (abstract new (...parameters: never[]) => unknown)

/** Enough to see past an add-on or two between the user and us. */
const FRAMES = 4

/**
 * Notes who called `entry`, the public function that declares a mock. The stack is only written out,
 * which is the costly part, when a report asks.
 */
export function captureSite(entry: Callable): () => string | undefined {
  if (typeof Error.captureStackTrace !== 'function') return () => undefined
  const holder: { stack?: unknown } = {}
  const limit = Error.stackTraceLimit
  // Reflect.set, since a hardened realm freezes Error.
  Reflect.set(Error, 'stackTraceLimit', FRAMES)
  Error.captureStackTrace(holder, entry)
  Reflect.set(Error, 'stackTraceLimit', limit)
  return () => (typeof holder.stack === 'string' ? firstUserFrame(holder.stack) : undefined)
}

function firstUserFrame(stack: string): string | undefined {
  const places = stack.split('\n').flatMap((line) => {
    const place = /^\s*at (?:.*? \()?(.+:\d+):\d+\)?$/.exec(line) ?? /^[^@]*@(.+:\d+):\d+$/.exec(line)
    return place?.[1] === undefined ? [] : [place[1]]
  })
  const place = places.find((candidate) => !/node_modules|^node:/.test(candidate)) ?? places[0]
  return place === undefined ? undefined : shorten(place)
}

function shorten(place: string): string {
  const path = place.startsWith('file://')
    ? decodeURI(place.slice('file://'.length))
    : place.replace(/\?[^:]*(?=:\d+$)/, '')
  const directory = builtinModule<{ cwd(): string }>('process')?.cwd()
  return directory !== undefined &&
    directory.length > 1 &&
    /^[\\/]/.test(path.slice(directory.length)) &&
    path.startsWith(directory)
    ? path.slice(directory.length + 1)
    : path
}
