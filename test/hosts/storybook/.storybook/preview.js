import { http, HttpResponse } from 'mockloom'
import { initialize, mswLoader } from 'mockloom/storybook'

initialize({ onUnhandledRequest: 'error' }, [http.get('/api/team', () => HttpResponse.json({ name: 'Core' }))])

export default {
  loaders: [mswLoader],
}
