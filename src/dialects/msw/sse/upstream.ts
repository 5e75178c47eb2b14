import { defineEventSource } from '../../../engine/transport/event-source.ts'
import { web } from '../../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { bypass } from '../passthrough.ts'
import type { EventStream } from './event-stream.ts'

/**
 * Repeats the request to the real server, and forwards each event that no listener prevents. When the real
 * stream ends so does the client's, since reconnecting is the client's decision.
 */
export function connectUpstream(request: IncomingRequest, stream: EventStream): EventSource {
  let answered = false
  const send = async (_url: string, { signal }: RequestInit): Promise<Response> => {
    const response = await (globalThis.fetch ?? web.fetch)(bypass(request.toRequest()), { signal })
    answered = response.ok
    return response
  }
  let lastId = ''
  class Upstream extends defineEventSource(send, true) {
    override dispatchEvent(event: Event): boolean {
      const forward = super.dispatchEvent(event)
      if ('data' in event) {
        const { type, data, lastEventId } = event as MessageEvent<string>
        if (!forward) return false
        stream.write({
          id: lastEventId === lastId ? undefined : lastEventId,
          event: type === 'message' ? '' : type,
          data,
        })
        lastId = lastEventId
      } else if (event.type === 'error') {
        this.close()
        if (forward) stream.end(answered ? 'closed' : 'broken')
      }
      return forward
    }
  }
  const source = new Upstream(request.url, { withCredentials: request.description.settings?.credentials === 'include' })
  void stream.ended.then(() => source.close())
  return source
}
