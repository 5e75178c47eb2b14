import { http, reply } from 'mockloom'
import { configureMocks, setMswWorkerOptions } from 'mockloom/cypress'

setMswWorkerOptions({ quiet: true, onUnhandledRequest: 'bypass' })

configureMocks({
  handlers: [http.get('/api/plan', reply('free'))],
  presets: { paid: [http.get('/api/plan', reply('paid'))] },
  serverUrl: 'http://127.0.0.1:4000',
})
