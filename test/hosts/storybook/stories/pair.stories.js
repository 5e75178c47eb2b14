import { Stories } from '@storybook/addon-docs/blocks'
import { http, reply } from 'mockloom'
import { createElement as h } from 'react'
import { Profile } from './profile.js'

export default {
  title: 'Pair',
  component: Profile,
  tags: ['autodocs'],
  parameters: { docs: { page: () => h(Stories) } },
}

export const SharedTeam = { parameters: { msw: [http.get('/api/user', reply({ name: 'Ada' }))] } }

export const OwnTeam = {
  parameters: {
    msw: [http.get('/api/user', reply({ name: 'Grace' })), http.get('/api/team', reply({ name: 'Compilers' }))],
  },
}
