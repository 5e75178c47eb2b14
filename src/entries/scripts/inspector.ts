import { startInspector } from '../../server/inspector/client/start.ts'

startInspector()
