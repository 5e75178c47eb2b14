import { isBinary } from '../../match/kind.ts'
import { type Bytes, toBytes } from './bytes.ts'

/** By shape, since jsdom, happy-dom, React Native and Node each have a class of their own. */
export function isBlob(value: unknown): value is Blob {
  return typeof (value as Partial<Blob> | null)?.size === 'number' && typeof (value as Blob).slice === 'function'
}

export function readBlob(blob: Blob): Promise<Bytes> {
  if (typeof blob.arrayBuffer === 'function') return blob.arrayBuffer().then(toBytes)
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(toBytes(reader.result ?? ''))
    reader.onerror = () => reject(reader.error ?? new Error('The blob cannot be read.'))
    reader.readAsArrayBuffer(blob)
  })
}

/** A copy of the same class, since a sender may reuse its buffer at once. */
export function snapshot<Data>(data: Data): Data {
  if (!isBinary(data)) return data
  if (!ArrayBuffer.isView(data)) return data.slice(0) as Data
  // A Buffer's own `slice` does not copy.
  return ('length' in data ? Uint8Array.prototype.slice.call(data) : new DataView(toBytes(data).slice().buffer)) as Data
}
