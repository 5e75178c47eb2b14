// The ways in which Mirage apps type their servers.
import {
  type AnyResponse,
  belongsTo,
  createServer,
  Factory,
  type FactoryDefinition,
  JSONAPISerializer,
  type Middleware,
  Model,
  type ModelDefinition,
  type Registry,
  type ResourceOptions,
  Response,
  type RouteHandler,
  type Schema,
} from 'mockloom/mirage'
import { expectType } from './expect-type.js'

interface User {
  name: string
  age?: number
}
declare const ann: User

const UserModel: ModelDefinition<User> = Model.extend({})
const UserFactory: FactoryDefinition<{ name: string }> = Factory.extend({ name: (index: number) => `User ${index}` })
const models = { user: UserModel, post: Model.extend({ user: belongsTo('user') }) }
const factories = { user: UserFactory }
type App = Registry<typeof models, typeof factories>

const listUsers: RouteHandler<App, Response> = (schema) => new Response(200, {}, schema.all('user'))
const findUser = (schema: Schema<App>): AnyResponse => schema.findBy('user', ann)
const passOn: Middleware<App, Response> = (_schema, request, next) => next(request)
const indexOnly: ResourceOptions = { only: ['index'] }

const server = createServer({
  models,
  factories,
  fixtures: { users: [ann], me: ann },
  serializers: { application: JSONAPISerializer.extend({ links: (model) => ({ self: model.id }) }) },
  routes() {
    this.middleware = [passOn]
    this.get('/me', findUser)
    this.resource('user', indexOnly)
    expectType<number>()(this.get<Response>('/users', listUsers).numberOfCalls)
    // @ts-expect-error The handler gives something else.
    this.get<User[]>('/users', () => 1)
  },
})

server.createList('user', 2, ann)
expectType<number>()(server.create('user', { age: 1 }).age)
expectType<number | undefined>()(server.create('user').age)
expectType<string>()(server.schema.create('post', { user: server.create('user', ann) }).user.name)
expectType<string>()(server.schema.all('user').modelName)
export const users: User[] = server.db.users
// @ts-expect-error The age is a number.
server.create('user', { age: 'one' })
