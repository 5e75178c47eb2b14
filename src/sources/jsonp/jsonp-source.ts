import type { Source } from '../../engine/hub.ts'

export const jsonpSource: Source = { name: 'jsonp', attach: () => undefined }
