import { network } from 'virtual:msw'

export { network }
window.network = network
