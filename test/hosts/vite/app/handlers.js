import { http, HttpResponse } from 'mockloom'

export const handlers = [http.get('https://api.test/user', () => HttpResponse.json({ name: 'Mocked name' }))]
