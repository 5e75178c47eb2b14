import type { Source } from '../../engine/hub.ts'

export const socketSource: Source = { name: 'socket', attach: () => undefined }
