export { syncExtension as sync, type SyncOptions } from '../../../dialects/data/extensions.ts'
