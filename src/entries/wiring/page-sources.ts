import type { Source } from '../../engine/hub.ts'
import { eventSourceSource } from '../../sources/event-source/event-source-source.ts'
import { fetchSource } from '../../sources/fetch/fetch-source.ts'
import { jsonpSource } from '../../sources/jsonp/jsonp-source.ts'
import { webSocketSource } from '../../sources/websocket/websocket-source.ts'
import { xhrSource } from '../../sources/xhr/xhr-source.ts'

/** The globals through which a page, or any runtime without sockets, makes requests. */
export const pageSources: readonly Source[] = [fetchSource, xhrSource, webSocketSource, eventSourceSource, jsonpSource]
