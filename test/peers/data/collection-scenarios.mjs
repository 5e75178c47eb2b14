import { z } from 'zod'

const names = (records) => records.map((record) => record.name).join()
const named = (name) => (q) => q.where({ name })

async function people({ Collection }) {
  const schema = z.object({
    name: z.string(),
    age: z.number().nullable().default(1),
    tags: z.array(z.string()).default([]),
    pets: z.array(z.object({ kind: z.string() })).default([]),
    born: z.date().optional(),
    address: z.object({ city: z.string() }).optional(),
  })
  const users = new Collection({ schema })
  await users.create({
    name: 'c',
    age: 30,
    tags: ['x', 'y'],
    address: { city: 'Oslo' },
    pets: [{ kind: 'cat' }, { kind: 'dog' }],
  })
  await users.create({ name: 'a', age: null, born: new Date(5), pets: [{ kind: 'cat' }] })
  await users.create({ name: 'B', age: 9, tags: ['x'], address: { city: 'Bergen' } })
  await users.create({ name: 'd', age: 30 })
  return users
}

function blog({ Collection }, { postsOptions, authorOptions, inverse = true } = {}) {
  const userSchema = z.object({
    name: z.string(),
    get posts() {
      return z.array(postSchema).optional()
    },
  })
  const postSchema = z.object({
    name: z.string(),
    get author() {
      return userSchema.nullable().optional()
    },
  })
  const users = new Collection({ schema: userSchema })
  const posts = new Collection({ schema: postSchema })
  if (inverse) users.defineRelations(({ many }) => ({ posts: many(posts, postsOptions) }))
  posts.defineRelations(({ one }) => ({ author: one(users, authorOptions) }))
  const state = () =>
    [
      ...users.all().map((user) => `${user.name}:${names(user.posts ?? [])}`),
      ...posts.all().map((post) => `${post.name}>${post.author && post.author.name}`),
    ].join(' ')
  return { users, posts, state }
}

export default {
  async 'a query that is null asks for all'(library, see) {
    const users = await people(library)
    see(() => names(users.findMany(null)))
  },

  async creating({ Collection }, see) {
    const schema = z
      .object({ id: z.number(), name: z.string().default('n') })
      .transform(async (user) => ({ ...user, upper: user.name.toUpperCase() }))
    const users = new Collection({ schema })
    await see(() => users.create({ id: 1, extra: true }))
    await see(() => users.create({ id: 'x' }))
    await see(() => users.createMany(2, (index) => ({ id: index + 2, name: `u${index}` })))
    await see(() => users.createMany(1, () => ({})))
    await see(() => users.update((q) => q.where({ id: 1 }), { data: (user) => void (user.name = 'new') }))
    see(() => [users.count(), users.all(), Object.getOwnPropertySymbols({ ...users.findFirst() }).length])
    users.clear()
    see(() => [users.count(), users.findFirst(), users.findMany()])
  },

  async queries(library, see) {
    const users = await people(library)
    const queries = [
      (q) => q,
      (q) => q.where({}),
      (q) => q.where({ age: 30 }),
      (q) => q.where({ age: null }),
      (q) => q.where({ age: undefined }),
      (q) => q.where({ born: undefined }),
      (q) => q.where({ born: (born) => born > 0 }),
      (q) => q.where({ born: (born) => born === undefined }),
      (q) => q.where({ age: 30, name: 'd' }),
      (q) => q.where({ age: 30 }).where({ name: 'd' }),
      (q) => q.where({ age: (age) => age < 10 }),
      (q) => q.where((user) => user.tags.length),
      (q) => q.where({ tags: 'x' }),
      (q) => q.where({ pets: { kind: 'cat' } }),
      (q) => q.where({ pets: { kind: 'dog' } }),
      (q) => q.where({ address: { city: 'Oslo' } }),
      (q) => q.where({ address: { city: (city) => city.startsWith('B') } }),
      (q) => q.where({ age: 30 }).and({ name: 'c' }),
      (q) => q.where({ age: 30 }).or({ name: 'a' }, (user) => user.age === 9),
      (q) => q.or(q.where({ name: 'a' }), q.where({ name: 'd' })),
      (q) => q.and(q.where({ age: 30 }), q.or({ name: 'a' }, { name: 'd' })),
      (q) => q.where({ name: 'a' }).or({ name: 'd' }).and({ age: 30 }),
      new library.Query().where({ age: 9 }),
      new library.Query((user) => user.age === 30),
    ]
    for (const query of queries) see(() => names(users.findMany(query)))
    see(() => [new library.Query().test({}), new library.Query().where({ a: 1 }).test({ a: 1 })])
  },

  async 'sorting and paging'(library, see) {
    const users = await people(library)
    const cursor = users.findFirst(named('B'))
    for (const options of [
      { orderBy: { name: 'asc' } },
      { orderBy: { age: 'asc' } },
      { orderBy: { age: 'desc', name: 'desc' } },
      { orderBy: [{ age: 'desc' }, { name: 'desc' }] },
      { take: 2 },
      { take: -2 },
      { skip: 1 },
      { skip: 1, take: 2 },
      { skip: 1, take: -2 },
      { skip: -1 },
      { take: 2, orderBy: { name: 'asc' } },
      { cursor },
      { cursor, take: 1 },
      { cursor, skip: 1 },
      { cursor, take: -2 },
      { cursor, take: -2, skip: 1 },
    ]) {
      see(() => [
        JSON.stringify({ ...options, cursor: options.cursor?.name }),
        names(users.findMany(undefined, options)),
      ])
    }
    see(() => names(users.findMany((q) => q.where({ age: 30 }), { cursor })))
    users.delete(cursor)
    see(() => names(users.findMany(undefined, { cursor })))
  },

  async 'strict queries'(library, see) {
    const users = await people(library)
    for (const method of ['findFirst', 'findMany', 'update', 'updateMany', 'delete', 'deleteMany']) {
      await see(() => users[method](named('x'), { data() {} }))
      await see(() => users[method](named('x'), { data() {}, strict: true }))
    }
    users.clear()
    see(() => users.findFirst(undefined, { strict: true }))
    see(() => users.findMany(undefined, { strict: true }))
  },

  async 'updating and deleting'(library, see) {
    const users = await people(library)
    const before = users.findFirst()
    await see(() =>
      users.update(before, {
        async data(user) {
          user.tags.push('z')
          user.address.city = 'Rome'
          user.pets.shift()
        },
      }),
    )
    see(() => before.address.city)
    await see(() => users.update(before, { data: (user) => void delete user.address }))
    await see(() => users.update(before, { data: (user) => void (user.age = 'old') }))
    await see(async () =>
      names(
        await users.updateMany((q) => q.where({ age: 30 }), {
          data: (user) => void user.age++,
          orderBy: { name: 'desc' },
        }),
      ),
    )
    see(() => users.all().map((user) => user.age))
    see(() => users.delete(named('a')).name)
    see(() => names(users.deleteMany((q) => q.where({ age: 31 }))))
    see(() => names(users.all()))
  },

  async hooks(library, see) {
    const users = await people(library)
    const events = []
    users.hooks.on('create', ({ type, data }) =>
      events.push([type, data.record.name, data.initialValues, users.count()]),
    )
    users.hooks.on('update', ({ data }) =>
      events.push([data.path, data.prevValue, data.nextValue, data.prevRecord.age, data.nextRecord.age]),
    )
    users.hooks.once('delete', (event) => {
      events.push([event.data.deletedRecord.name, users.count()])
      event.preventDefault()
    })
    await users.create({ name: 'e' })
    await users.update(named('c'), {
      data(user) {
        user.age = 31
        user.address.city = 'Rome'
        user.tags.push('z')
      },
    })
    see(() => users.delete(named('e'))?.name)
    see(() => users.count())
    users.delete(named('e'))
    see(() => users.count())
    users.hooks.once('create', (event) => event.preventDefault())
    await see(async () => [(await users.create({ name: 'f' })).name, users.count()])
    users.hooks.once('update', (event) => event.preventDefault())
    await see(async () => [
      (await users.update(named('d'), { data: (user) => void user.age++ })).age,
      users.findFirst(named('d')).age,
    ])
    see(() => events.map((event) => JSON.stringify(event)).sort())
  },

  async 'hooks that add to a record, and an update that returns one'(library, see) {
    const users = await people(library)
    users.hooks.on('create', ({ data }) => void (data.record.age = 77))
    await see(() => users.create({ name: 'e' }))
    await see(() => users.update(named('e'), { data: (user) => ({ ...user, name: 'f' }) }))
    users.hooks.on('update', ({ data }) => void (data.nextRecord.age = 78))
    await see(() => users.update(named('f'), { data: (user) => void (user.name = 'g') }))
  },

  async 'create waits for each async hook'(library, see) {
    const users = await people(library)
    const steps = []
    for (const mark of '!?') {
      users.hooks.on('create', async ({ data: { record } }) => {
        steps.push(`${mark} begins with ${users.count()}`)
        await new Promise((resolve) => setImmediate(resolve))
        if (record.name === 'refused') throw new Error('No such names.')
        record.name += mark
        steps.push(`${mark} ends`)
      })
    }
    await see(async () => [(await users.create({ name: 'e' })).name, steps])
    await see(() => users.create({ name: 'refused' }))
    await see(async () => names(await users.createMany(2, (index) => ({ name: `m${index}` }))))
    see(() => names(users.all()))
  },

  async 'an assigned object or array is one update event'(library, see) {
    const users = await people(library)
    const events = []
    users.hooks.on('update', ({ data }) => events.push(JSON.stringify([data.path, data.prevValue, data.nextValue])))
    await users.update(named('c'), {
      data(user) {
        user.address = { city: 'Rome' }
        user.tags = ['x', 'z', 'w']
        user.pets[0] = { kind: 'eel' }
        user.pets[1].kind = 'hen'
      },
    })
    see(() => events.sort())
  },

  'a declaration makes a Relation'({ Collection, Relation }, see) {
    const [users, posts] = [1, 2].map(() => new Collection({ schema: z.object({}) }))
    users.defineRelations(({ many }) => {
      const relation = many(posts, { role: 'author' })()
      see(() => [relation instanceof Relation, relation.ownerCollection === users, relation.options])
      see(() => relation.foreignCollections.map((collection) => collection === posts))
      return {}
    })
  },

  async 'the extensions that come with it do nothing in Node'({ Collection, defineExtension, persist, sync }, see) {
    const counting = defineExtension({ name: 'counting', extend: (target) => see(() => target.count()) })
    const extensions = [persist(), sync(), counting]
    const users = new Collection({ schema: z.object({ name: z.string() }), extensions })
    await see(() => users.create({ name: 'a' }))
    see(() => [extensions.map(({ name }) => name), users.count()])
  },

  extensions({ Collection }, see) {
    const extended = []
    const users = new Collection({
      schema: z.object({}),
      extensions: [{ name: 'probe', extend: (target) => extended.push(target) }],
    })
    see(() => extended.map((target) => target === users))
  },

  async 'one-way relations'(library, see) {
    const { users, posts, state } = blog(library, { inverse: false })
    const ann = await users.create({ name: 'ann' })
    const post = await posts.create({ name: 'p', author: ann })
    await see(() => posts.create({ name: 'none' }))
    await see(() => posts.create({ name: 'null', author: null }))
    await see(() => posts.create({ name: 'plain', author: { name: 'stranger' } }))
    await users.update(ann, { data: (user) => void (user.name = 'anna') })
    see(() => post)
    see(() => names(posts.findMany((q) => q.where({ author: { name: 'anna' } }))))
    await posts.update(post, { data: (draft) => void (draft.author.name = 'through') })
    see(state)
    see(() => (post.author = ann))
    const bo = await users.create({ name: 'bo' })
    await posts.update(post, { data: (draft) => void (draft.author = bo) })
    see(state)
    users.delete(bo)
    see(state)
  },

  async 'inverse relations'(library, see) {
    const { users, posts, state } = blog(library)
    const [p1, p2, p3] = await posts.createMany(3, (index) => ({ name: `p${index + 1}` }))
    await users.create({ name: 'ann', posts: [p2, p1] })
    const bo = await users.create({ name: 'bo' })
    see(state)
    await posts.create({ name: 'p4', author: bo })
    see(state)
    await users.update(bo, { data: (user) => void user.posts.push(p3) })
    see(state)
    posts.delete(p2)
    see(state)
    users.delete(bo)
    see(state)
  },

  async 'unique relations'(library, see) {
    const { users, posts, state } = blog(library, { authorOptions: { unique: true }, postsOptions: { unique: true } })
    const p1 = await posts.create({ name: 'p1' })
    await users.create({ name: 'ann', posts: [p1] })
    await see(() => users.create({ name: 'thief', posts: [p1] }))
    await see(() => posts.create({ name: 'p2', author: users.findFirst() }))
    const oneWay = blog(library, { authorOptions: { unique: true }, inverse: false })
    const author = await oneWay.users.create({ name: 'ann' })
    await oneWay.posts.create({ name: 'p1', author })
    await see(() => oneWay.posts.create({ name: 'p2', author }))
    const p3 = await oneWay.posts.create({ name: 'p3' })
    await see(() => oneWay.posts.update(p3, { data: (post) => void (post.author = author) }))
    see(state)
  },

  async cascade(library, see) {
    const { users, posts, state } = blog(library, { authorOptions: { onDelete: 'cascade' } })
    const author = await users.create({ name: 'ann' })
    const p1 = await posts.create({ name: 'p1', author })
    await posts.create({ name: 'p2', author })
    await posts.create({ name: 'p3' })
    posts.delete(p1)
    see(state)
    users.delete(named('ann'))
    see(state)
  },

  async 'roles, many to many, nested and polymorphic relations'({ Collection }, see) {
    const list = z.array(z.any()).default([])
    const users = new Collection({ schema: z.object({ name: z.string(), wrote: list, reviews: list }) })
    const posts = new Collection({
      schema: z.object({
        name: z.string(),
        authors: list,
        reviewer: z.any().optional(),
        media: z.object({ files: list }).optional(),
      }),
    })
    const [images, videos] = [0, 1].map(
      () => new Collection({ schema: z.object({ name: z.string(), post: z.any().optional() }) }),
    )
    users.defineRelations(({ many }) => ({
      wrote: many(posts, { role: 'author' }),
      reviews: many(posts, { role: 'reviewer' }),
    }))
    posts.defineRelations(({ one, many }) => ({
      authors: many(users, { role: 'author' }),
      reviewer: one(users, { role: 'reviewer' }),
      media: { files: many([images, videos]) },
    }))
    for (const files of [images, videos]) files.defineRelations(({ one }) => ({ post: one(posts) }))
    const [ann, bo] = await users.createMany(2, (index) => ({ name: ['ann', 'bo'][index] }))
    const files = [await images.create({ name: 'i' }), await videos.create({ name: 'v' })]
    const post = await posts.create({ name: 'p', authors: [ann, bo], reviewer: bo, media: { files } })
    see(() => users.all().map((user) => [names(user.wrote), names(user.reviews)]))
    see(() => [names(post.authors), names(post.media.files), videos.findFirst().post.name])
  },
}
