import type { Source } from '../../engine/hub.ts'

export const xhrSource: Source = { name: 'xhr', attach: () => undefined }
