import type { IncomingRequest } from '../http/request.ts'
import { decodeComponent } from '../url/encoding.ts'
import type { Route } from '../url/pattern.ts'

class TrieNode<Bucket> {
  literals: Map<string, TrieNode<Bucket>> | undefined
  any: TrieNode<Bucket> | undefined
  /** For paths that end at this node. */
  closed: Bucket | undefined
  /** For paths that reach it, whatever follows. */
  open: Bucket | undefined
}

/** Buckets by origin and path segments. A lookup costs the depth of the path, not the number of routes. */
export class RouteTrie<Bucket> {
  readonly #byOrigin = new Map<string | undefined, TrieNode<Bucket>>()
  /** Routes that are known by their end, with their segments in reverse. */
  #byEnd: TrieNode<Bucket> | undefined
  readonly #createBucket: () => Bucket

  constructor(createBucket: () => Bucket) {
    this.#createBucket = createBucket
  }

  bucketFor({ origin, segments, anchor }: Route): Bucket {
    let node = anchor === 'end' ? (this.#byEnd ??= new TrieNode()) : childOf(this.#byOrigin, origin)
    for (const segment of anchor === 'end' ? [...segments].reverse() : segments) {
      node =
        segment === null
          ? (node.any ??= new TrieNode())
          : childOf((node.literals ??= new Map<string, TrieNode<Bucket>>()), normalise(segment))
    }
    return anchor === 'whole' ? (node.closed ??= this.#createBucket()) : (node.open ??= this.#createBucket())
  }

  /** Every bucket whose route the request may be on. */
  find(request: IncomingRequest): Bucket[] {
    const found: Bucket[] = []
    const segments = segmentsOf(request.path)
    if (request.description.anyOrigin) {
      for (const root of this.#byOrigin.values()) collect(root, segments, 0, found)
    } else {
      collect(this.#byOrigin.get(request.origin), segments, 0, found)
      collect(this.#byOrigin.get(undefined), segments, 0, found)
    }
    // What follows a leading wildcard may begin in the origin, as `*/api.test/users` does.
    if (this.#byEnd) collect(this.#byEnd, [...segmentsOf(request.origin), ...segments].reverse(), 0, found)
    return found
  }
}

function childOf<Key, Bucket>(children: Map<Key, TrieNode<Bucket>>, key: Key): TrieNode<Bucket> {
  let child = children.get(key)
  if (!child) children.set(key, (child = new TrieNode()))
  return child
}

function collect<Bucket>(start: TrieNode<Bucket> | undefined, segments: string[], from: number, found: Bucket[]): void {
  for (let node = start, depth = from; node; depth++) {
    if (node.open) found.push(node.open)
    const segment = segments[depth]
    if (segment === undefined) {
      if (node.closed) found.push(node.closed)
      return
    }
    if (node.any) collect(node.any, segments, depth + 1, found)
    node = node.literals?.get(segment)
  }
}

function segmentsOf(path: string): string[] {
  const segments: string[] = []
  for (const segment of path.split('/')) if (segment !== '') segments.push(normalise(segment))
  return segments
}

function normalise(segment: string): string {
  return decodeComponent(segment).toLowerCase()
}
