export * from '../ws.ts'
