import { setupServer } from 'mockloom/node'
import { http, reply, type ReplyOptions, type RequestHandlerOptions } from 'mockloom'

type MockOptions = Pick<ReplyOptions, 'status' | 'delay'> & RequestHandlerOptions

function endpoint<Body extends object>(method: keyof typeof http, path: string, usual: Body) {
  return (body: Body = usual, { status, delay, ...options }: MockOptions = {}) =>
    http[method](`https://api.test${path}`, reply(body, { status, delay }), options)
}

interface User {
  id: number
  name: string
}

const ada: User = { id: 1, name: 'Ada' }

export const users = {
  list: endpoint<User[]>('get', '/users', [ada]),
  read: endpoint<User>('get', '/users/:id', ada),
  add: endpoint<User>('post', '/users', ada),
}

const network = setupServer(users.list(), users.read())

network.use(
  users.list([], { delay: 200 }),
  users.read(ada, { status: 503, once: true }),
  users.add(ada, { status: 201, times: 1, body: { name: 'Ada' } }),
)

// @ts-expect-error a user has a name
users.read({ id: 2 })
