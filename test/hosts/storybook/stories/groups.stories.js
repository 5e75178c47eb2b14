import { http, reply } from 'mockloom'
import { Profile } from './profile.js'

export default {
  title: 'Groups',
  component: Profile,
  parameters: {
    msw: {
      handlers: {
        user: [http.get('/api/user', reply({ name: 'Ada' }))],
        team: [http.get('/api/team', reply({ name: 'Engines' }))],
      },
    },
  },
}

export const Inherited = {}

export const WithoutTeam = { parameters: { msw: { handlers: { team: null } } } }

export const WithoutUser = { parameters: { msw: { handlers: { user: null } } } }
