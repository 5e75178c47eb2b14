export * from '../ws.ts'
export * from '../sse.ts'
