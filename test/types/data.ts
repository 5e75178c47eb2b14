import { faker } from '@faker-js/faker'
import {
  Collection,
  factory,
  type HookEventListener,
  manyOf,
  nullable,
  oneOf,
  persist,
  primaryKey,
  Query,
  restore,
  snapshot,
} from 'mockloom/data'
import { fromJsonDb } from 'mockloom/json-server'
import {
  association,
  belongsTo,
  createServer,
  Factory,
  hasMany,
  JSONAPISerializer,
  Model,
  type Registry,
  Response,
  RestSerializer,
  Server,
  trait,
} from 'mockloom/mirage'
import { setupServer } from 'mockloom/node'
import { z } from 'zod'
import { expectType } from './expect-type.js'

const db = factory({
  user: {
    id: primaryKey(faker.string.uuid),
    name: faker.person.firstName,
    admin: Boolean,
    age: nullable(Number),
    score: nullable<number>(() => null),
    role: (): 'reader' | 'editor' => 'reader',
    born: () => new Date(),
    tags: (): string[] => [],
    anything: Array,
    address: { city: String, country: oneOf('country') },
    work: nullable({ floor: Number }, { defaultsToNull: true }),
    posts: manyOf('post'),
    partner: nullable(oneOf('user')),
  },
  post: { id: primaryKey(Number), title: String, author: oneOf('user'), likers: nullable(manyOf('user')) },
  country: { code: primaryKey() },
})

const user = db.user.create({ age: null, address: { city: 'Oslo' } })
const post = db.post.create({ author: user, likers: [user] })
expectType<string>()(user.id)
expectType<number>()(post.id)
expectType<boolean>()(user.admin)
expectType<number | null>()(user.age)
expectType<number | null>()(user.score)
expectType<'reader' | 'editor'>()(user.role)
expectType<Date>()(user.born)
expectType<string[]>()(user.tags)
expectType<string | undefined>()(user.address.country?.code)
expectType<number | undefined>()(user.work?.floor)
expectType<string | undefined>()(user.posts[0].author?.posts[0].title)
// @ts-expect-error A nullable relation may be null.
post.likers.length
// @ts-expect-error The name is not nullable.
db.user.create({ name: null })
// @ts-expect-error There is no such field.
db.user.create({ height: 1 })
// @ts-expect-error A post is no user.
db.post.create({ author: post })
// @ts-expect-error There is no such model.
db.comment
// @ts-expect-error A field needs a getter.
factory({ user: { id: primaryKey(String), age: 5 } })

const where = { id: { equals: 'a' } }
db.user.findFirst({ where, strict: true }).name
db.user.deleteMany({ where, strict: true }).length
// @ts-expect-error Without `strict` there may be none.
db.user.findFirst({ where }).name
db.user.findMany({
  where: {
    age: { between: [1, 2] },
    born: { gt: new Date() },
    posts: { title: { contains: 'a' } },
    address: { country: { code: { in: ['no'] } } },
  },
  orderBy: [{ name: 'asc' }, { partner: { age: 'desc' } }],
  cursor: null,
  take: 1,
})
// @ts-expect-error A number has no `contains`.
db.user.findMany({ where: { age: { contains: '1' } } })
// @ts-expect-error The operand has the field's type.
db.user.count({ where: { name: { equals: 1 } } })
// @ts-expect-error Paging is by offset or by cursor.
db.user.findMany({ skip: 1, cursor: 'a' })
// @ts-expect-error There are two directions.
db.user.findMany({ orderBy: { name: 'up' } })

db.user.update({
  where,
  data: {
    name: (name, entity) => name.toUpperCase() + entity.born.getTime(),
    age: null,
    address: { city: (city, entity) => city + entity.name },
    work: { floor: (floor) => floor + 1 },
    posts: (posts) => [...posts, post],
    partner: user,
  },
})
db.post.updateMany({
  where: {},
  data: { author: (author) => db.user.update({ where: { id: { equals: author.id } }, data: {}, strict: true }) },
})
db.user.update({ where, data: { ...user } })
// @ts-expect-error An updater gives the field's type.
db.user.update({ where, data: { name: () => 1 } })

setupServer(
  ...db.user.toHandlers('rest'),
  ...db.user.toHandlers('graphql'),
  ...fromJsonDb({ posts: [] }, { onChange: async () => {} }),
)
expectType<string>()(db.user.toHandlers('rest')[0].info.header)
restore(db, snapshot(db))
expectType<boolean>()(persist(db, { key: 'k', storage: sessionStorage }).restored)

const authorSchema = z.object({
  name: z.string(),
  age: z.number().default(1),
  home: z.object({ city: z.string() }).optional(),
  get books() {
    return z.array(bookSchema).optional()
  },
})
const bookSchema = z.object({
  title: z.string(),
  get author() {
    return authorSchema.optional()
  },
})
const authors = new Collection({ schema: authorSchema })
const books = new Collection({ schema: bookSchema })
authors.defineRelations(({ many }) => ({ books: many(books, { role: 'r' }) }))
books.defineRelations(({ one }) => ({ author: one([authors], { onDelete: 'cascade' }) }))

const author = await authors.create({ name: 'a' })
expectType<number>()(author.age)
expectType<string | undefined>()(authors.findFirst()?.name)
expectType<string>()(authors.findFirst((q) => q.where({ age: (age) => age > 1 }), { strict: true }).name)
authors.findMany((q) => q.or(q.where({ home: { city: (city) => city.startsWith('O') } }), { books: { title: 't' } }), {
  orderBy: { name: 'asc' },
  cursor: author,
})
authors.findMany((q) => q.where((record) => record.name.length > 1).and({ books: (list) => list?.length }))
authors.findMany(new Query<z.infer<typeof authorSchema>>().where({ name: 'a' }))
await authors.update(author, { data: (draft) => void draft.age++ })
await books.create({ title: 't', author })
const listener: HookEventListener<typeof authors, 'create'> = ({ data }) => expectType<string>()(data.record.name)
authors.hooks.on('create', listener)
// @ts-expect-error The name is required.
await authors.create({})
// @ts-expect-error The condition has the field's type.
authors.findFirst((q) => q.where({ name: 1 }))

const models = {
  movie: Model.extend({ director: belongsTo('person') }),
  person: Model.extend({ movies: hasMany('movie'), fans: hasMany() }),
}
const factories = {
  movie: Factory.extend({
    title: (index: number) => `Movie ${index}`,
    year: 2000,
    slug() {
      return String(this.title)
    },
    director: association(),
    old: trait({ year: 1950 }),
    afterCreate(movie, server) {
      server.create('person', { movies: [movie] })
    },
  }),
}
const server = createServer({
  models,
  factories,
  serializers: {
    application: RestSerializer.extend({ include: ['director'], embed: true, keyForAttribute: (name) => name }),
    person: JSONAPISerializer.extend({
      alwaysIncludeLinkageData: true,
      links: (person: { id: string }) => ({ movies: { related: person.id } }),
    }),
  },
  seeds(server) {
    expectType<string>()(server.create('movie', 'old', { year: 1 }).title)
    // @ts-expect-error There is no such model.
    server.create('ghost')
  },
  routes() {
    this.namespace = 'api'
    this.get('/movies')
    this.get('/people', 'people', { timing: 1 })
    this.get(
      '/movies/:id',
      (schema, request) =>
        schema.find('movie', request.params.id)?.director?.movies.models[0].year ?? new Response(404),
    )
    this.post('/movies', function (schema) {
      return this.serialize(schema.movies.create(this.normalizedRequestAttrs()))
    })
    this.passthrough('https://cdn.test/**', ['get'])
  },
})
expectType<number>()(server.schema.all('movie').models[0].year)
server.db.movies.where({ year: 1 })
const named: Server<Registry<typeof models, typeof factories>> = server
const loose: Server = server
new Server({
  routes() {
    this.get('/a', () => [])
  },
}).shutdown()
createServer({
  routes() {
    this.get('/a', (schema) => schema.db.users)
  },
}).create('anything')
