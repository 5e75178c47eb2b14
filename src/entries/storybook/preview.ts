import { createPreviewAnnotations, type PreviewAnnotations } from '../wiring/storybook-addon.ts'

export type { MswApi } from './types.ts'
export { createPreviewAnnotations }

const annotations: PreviewAnnotations = createPreviewAnnotations()
export default annotations
