import { http, HttpResponse } from 'mockloom'
import { setupWorker } from 'mockloom/browser'

const worker = setupWorker(http.get('/api/user', () => HttpResponse.json({ name: 'Ada' })))
await worker.start()

const user = await fetch('/api/user').then((response) => response.json())
document.body.textContent = user.name
