import { installRelay } from '../../sources/worker/script/install.ts'

installRelay()
