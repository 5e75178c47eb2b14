import type { Transform } from 'node:stream'
import type * as Zlib from 'node:zlib'
import { type Bytes, toBytes } from './bytes.ts'
import { headerValue } from './headers.ts'
import { isStreamed, type MockResponse } from '../outcome.ts'
import { builtinModule, web } from '../runtime/platform.ts'
import { type ChunkSource, chunksOf, streamOf } from './chunks.ts'
import { chunksOfResponse } from './response-body.ts'

/** A whole body that grows past this is decoded as a stream instead. */
const AT_ONCE_LIMIT = 64 * 1024 * 1024

/** Each coding's name in `node:zlib`, and in `DecompressionStream`. */
const CODINGS = {
  gzip: ['Gunzip', 'gzip'],
  'x-gzip': ['Gunzip', 'gzip'],
  deflate: ['Inflate', 'deflate'],
  br: ['BrotliDecompress', 'brotli'],
  zstd: ['ZstdDecompress', 'zstd'],
} as const

type Coding = keyof typeof CODINGS

/**
 * The response as a client's code sees it: the body is decoded, and the headers still name the encoding.
 * As in a browser, a coding that the platform lacks leaves the body as it is. Where there is `node:zlib`,
 * a whole body stays whole.
 */
export function decodeResponse(response: MockResponse): MockResponse {
  const { status, statusText, headers, body } = response
  const encoding = headerValue(headers, 'content-encoding')
  if (encoding === undefined || body === null || (!isStreamed(body) && body.length === 0)) return response
  const zlib = builtinModule<typeof Zlib>('zlib')
  const codings = codingsIn(encoding)
  if (!codings.every((coding) => isSupported(coding, zlib))) return response
  if (zlib && !isStreamed(body)) {
    try {
      return { status, statusText, headers, body: decodeBytes(zlib, toBytes(body), encoding, AT_ONCE_LIMIT) }
    } catch {
      // The stream below fails in the same way, where the client can see it.
    }
  }
  const packed = chunksOfResponse(response)
  const plain = codings.reduceRight((source, coding) => decodeChunks(source, coding, zlib), packed)
  return { status, statusText, headers, body: streamOf(plain) }
}

/** Undoes a `content-encoding` at once. Throws past `limit` bytes, or on a coding that Node lacks. */
export function decodeBytes(zlib: typeof Zlib, bytes: Bytes, encoding: string, limit: number): Bytes {
  return codingsIn(encoding).reduceRight((packed, coding) => {
    if (!isSupported(coding, zlib)) throw new Error(`Node cannot decode the content-encoding "${coding as string}".`)
    const name = zlibNameOf(coding, packed)
    const decode = Reflect.get(zlib, `${name[0]?.toLowerCase()}${name.slice(1)}Sync`) as typeof Zlib.gunzipSync
    return toBytes(decode(packed, { ...leniency(zlib, coding), ...(limit < Infinity && { maxOutputLength: limit }) }))
  }, bytes)
}

function codingsIn(encoding: string): Coding[] {
  const names = encoding.split(',').map((name) => name.trim().toLowerCase())
  return names.filter((name) => name !== 'identity') as Coding[]
}

function isSupported(coding: string, zlib: typeof Zlib | undefined): boolean {
  if (!Object.hasOwn(CODINGS, coding)) return false
  const [zlibName, format] = CODINGS[coding as Coding]
  if (zlib) return `create${zlibName}` in zlib
  try {
    return Boolean(new web.DecompressionStream(format as CompressionFormat))
  } catch {
    return false
  }
}

/** Servers send `deflate` both with zlib's wrapper, whose first byte says so, and without. */
function isRawDeflate(coding: Coding, start: Bytes): boolean {
  return coding === 'deflate' && ((start[0] ?? 0) & 0x0f) !== 0x08
}

function zlibNameOf(coding: Coding, start: Bytes): string {
  return isRawDeflate(coding, start) ? 'InflateRaw' : CODINGS[coding][0]
}

/** Clients accept a body whose last block is missing. */
function leniency({ constants }: typeof Zlib, coding: Coding): Zlib.ZlibOptions {
  if (coding === 'zstd') return {}
  return { finishFlush: coding === 'br' ? constants.BROTLI_OPERATION_FLUSH : constants.Z_SYNC_FLUSH }
}

function decodeChunks(source: ChunkSource, coding: Coding, zlib: typeof Zlib | undefined): ChunkSource {
  let decoder: ChunkSource | undefined
  return {
    async read(): Promise<Bytes | undefined> {
      if (decoder) return decoder.read()
      const first = await source.read()
      if (!first) return undefined
      const pending = [first]
      const packed: ChunkSource = { read: async () => pending.pop() ?? source.read() }
      decoder = zlib ? throughZlib(zlib, packed, coding, first) : throughWeb(packed, coding, first)
      return decoder.read()
    },
    cancel(reason): void {
      source.cancel?.(reason)
      decoder?.cancel?.(reason)
    },
  }
}

function throughZlib(zlib: typeof Zlib, packed: ChunkSource, coding: Coding, start: Bytes): ChunkSource {
  const create = Reflect.get(zlib, `create${zlibNameOf(coding, start)}`) as (options: object) => Transform
  const transform = create(leniency(zlib, coding))
  const feed = async (): Promise<void> => {
    for (let chunk = await packed.read(); chunk && !transform.destroyed; chunk = await packed.read()) {
      await new Promise((resolve) => transform.write(chunk, resolve))
    }
    transform.end()
  }
  const chunks = transform[Symbol.asyncIterator]() as AsyncIterator<Bytes, undefined>
  feed().catch((error: unknown) => transform.destroy(error as Error))
  return {
    read: () => chunks.next().then(({ value }) => value && toBytes(value)),
    cancel: () => void transform.destroy(),
  }
}

function throughWeb(packed: ChunkSource, coding: Coding, start: Bytes): ChunkSource {
  const format = isRawDeflate(coding, start) ? 'deflate-raw' : CODINGS[coding][1]
  return chunksOf(streamOf(packed).pipeThrough(new web.DecompressionStream(format as CompressionFormat)))
}
