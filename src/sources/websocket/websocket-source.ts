import type { Source } from '../../engine/hub.ts'

export const webSocketSource: Source = { name: 'websocket', attach: () => undefined }
