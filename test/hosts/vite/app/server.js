import { network } from 'virtual:msw'
import { handlers } from './handlers.js'

export async function render() {
  network.configure({ handlers, onUnhandledFrame: 'block' })
  await network.enable()
  const user = await fetch('https://api.test/user').then((response) => response.json())
  const states = [network.readyState]
  await network.disable()
  return { user, states: [...states, network.readyState], requests: network.requests().length }
}
