import { network } from 'virtual:msw'

network.configure({ serviceWorker: { options: { updateViaCache: 'none' } } })
await network.enable()
document.body.textContent = (await navigator.serviceWorker.getRegistration()).updateViaCache
