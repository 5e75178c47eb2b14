import { isBlob, readBlob } from '../../engine/http/blobs.ts'
import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { sendOnward } from '../../engine/transport/onward.ts'
import { markAsDecided } from '../../engine/transport/worker-beneath.ts'
import type { BodySink, PassthroughWatcher } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Transfer } from './xhr-class.ts'
import { isTextual } from './xhr-response.ts'

/** Sends the request with a real XHR, so that cookies, CORS and every other rule of the platform apply. */
export function passThrough(
  real: XMLHttpRequest,
  transfer: Transfer,
  request: IncomingRequest,
  watcher: PassthroughWatcher | undefined,
): void {
  const { xhr, encoded } = transfer
  const body = request.body ? transfer.body : null
  let sink: BodySink | undefined
  let answered = false
  let over = false

  const head = (): void => {
    if (answered) return
    answered = true
    const headers = Array.from(
      real.getAllResponseHeaders().matchAll(/^([^:\r\n]+): ?(.*)/gm),
      ([, name = '', value = '']) => [name, value] as const,
    )
    const received = { status: real.status, statusText: real.statusText, headers }
    sink = watcher?.respond(received, true)
    transfer.head(received, real.responseURL)
  }
  const fail = (message = `The request to ${request.url} failed.`): void => {
    if (!over) (sink ?? watcher)?.fail(new Error(message))
    over = true
    transfer.fail('error', message)
  }
  const load = (event?: ProgressEvent): void => {
    if (over) return
    head()
    // A synchronous request has had no progress event.
    if (event && !transfer.async) transfer.progress(event.loaded, event.total)
    over = true
    if (sink) void copyBody(real, sink)
    transfer.end()
  }
  real.onreadystatechange = () => real.readyState === 2 && head()
  real.onprogress = ({ loaded, total }) => {
    if (loaded === 0) return
    head()
    transfer.progress(loaded, total)
  }
  real.onload = load
  real.onerror = real.onabort = real.ontimeout = () => fail()
  if (transfer.watchesUpload) {
    // The platform writes a form with a boundary of its own, so its total is not quite ours.
    real.upload.onprogress = ({ loaded, total }) =>
      transfer.uploaded(total ? Math.floor((loaded / total) * (encoded?.size ?? 0)) : 0)
  }
  transfer.signal.addEventListener('abort', () => {
    fail('The request was aborted.')
    real.abort()
  })
  try {
    // With no watcher, nobody has been asked: this class has outlived its patch.
    const url = (watcher && markAsDecided(request)) ?? (request.description.url as URL).href
    real.open(request.method, url, transfer.async, transfer.username, transfer.password)
    real.withCredentials = xhr.withCredentials
    transfer.mirror(real)
    for (const [name, value] of outgoingHeaders(request)) {
      const implied = /^content-length$/i.test(name) || (value === encoded?.type && value.includes('boundary='))
      if (!implied) real.setRequestHeader(name, value)
    }
    sendOnward(request, () => real.send(body as XMLHttpRequestBodyInit))
  } catch (error) {
    return fail((error as Error).message)
  }
  if (!transfer.async) load()
}

/** The journal gets the body in the only form that the XHR still has. */
function copyBody(real: XMLHttpRequest, sink: BodySink): MaybePromise<void> {
  const write = (bytes: Bytes): void => {
    sink.write(bytes)
    sink.end()
  }
  const value: unknown = isTextual(real) ? real.responseText : real.response
  if (real.responseType === 'blob' && isBlob(value)) return readBlob(value).then(write, (error) => sink.fail(error))
  const content =
    real.responseType === 'json'
      ? JSON.stringify(value)
      : real.responseType === 'document'
        ? (value as Document | null)?.documentElement.outerHTML
        : (value as string | ArrayBuffer | null)
  write(toBytes(content ?? ''))
}
