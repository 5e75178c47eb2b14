import axios from 'axios'
import { http, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'

test('plain setupServer answers with fake timers on', async () => {
  const server = setupServer(http.post('/users', reply({ id: 1 })))
  server.listen({ onUnhandledRequest: 'error' })
  vi.useFakeTimers()
  onTestFinished(() => {
    vi.useRealTimers()
    server.close()
  })
  expect((await axios.post('https://api.test/users', new Blob(['a']))).data).toEqual({ id: 1 })
  expect(await (await fetch('https://api.test/users', { method: 'POST' })).json()).toEqual({ id: 1 })
})
