import { delay, http, HttpResponse, reply } from 'mockloom'
import { Profile } from './profile.js'

export default { title: 'Profile', component: Profile, tags: ['autodocs'] }

export const Data = {
  parameters: { msw: [http.get('/api/user', () => HttpResponse.json({ name: 'Ada' }))] },
}

export const Loading = {
  parameters: { msw: { handlers: [http.get('/api/user', () => delay('infinite'))] } },
}

export const Failure = {
  parameters: { msw: { handlers: { user: http.get('/api/user', reply(null, { status: 500 })) } } },
}

export const InContext = {
  beforeEach({ msw }) {
    msw.use(http.get('/api/user', reply({ name: 'Grace' })), http.get('/api/team', reply({ name: 'Compilers' })))
  },
}

export const Slow = {
  parameters: {
    msw: [
      http.get('/api/user', reply({ name: 'Edsger' }, { delay: 1500 })),
      http.get('/api/team', reply({ name: 'Proofs' })),
    ],
  },
}
