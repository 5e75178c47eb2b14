export { persistExtension as persist } from '../../../dialects/data/extensions.ts'
