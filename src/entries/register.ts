import { preload } from '../server/remote/preload.ts'
import { nodePlatform } from './wiring/node-platform.ts'

preload(nodePlatform.sources)
