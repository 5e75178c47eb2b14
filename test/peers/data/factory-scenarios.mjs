import { faker } from '@faker-js/faker'

const id = (value) => ({ id: { equals: value } })
const ids = (entities) => entities.map((entity) => entity.id)

function people({ factory, primaryKey, nullable }) {
  const db = factory({
    user: {
      id: primaryKey(Number),
      name: String,
      age: nullable(Number),
      admin: Boolean,
      born: () => new Date(0),
      tags: Array,
      address: { city: String, geo: { lat: Number } },
    },
  })
  db.user.create({ id: 3, name: 'Cy', age: 30, born: new Date(3000), tags: ['a', 'b'], address: { city: 'Oslo' } })
  db.user.create({ id: 1, name: 'ann', age: null, admin: true, born: new Date(1000), address: { geo: { lat: 5 } } })
  db.user.create({ id: 2, name: 'Bo', age: 9, born: new Date(2000), tags: ['b'], address: { city: 'Oslo' } })
  db.user.create({ id: 10, name: 'Bo', age: 30, born: new Date(2000) })
  return db
}

function blog({ factory, primaryKey, nullable, oneOf, manyOf }) {
  const db = factory({
    user: { id: primaryKey(String), name: String, posts: manyOf('post'), friend: nullable(oneOf('user')) },
    post: { id: primaryKey(String), title: String, editor: oneOf('user'), likers: nullable(manyOf('user')) },
  })
  const [p1, p2, p3] = ['b', 'a', 'c'].map((title, index) => db.post.create({ id: `p${index + 1}`, title }))
  const ann = db.user.create({ id: 'ann', name: 'Ann', posts: [p2, p1] })
  const bo = db.user.create({ id: 'bo', name: 'Bo', posts: [p3], friend: ann })
  return { db, p1, p2, p3, ann, bo }
}

export default {
  'defaults and initial values'({ factory, primaryKey, nullable, identity, PRIMARY_KEY, ENTITY_TYPE }, see) {
    let count = 0
    const db = factory({
      user: {
        id: primaryKey(() => ++count),
        name: identity('n'),
        nick: nullable(() => null),
        age: nullable(() => 4),
        list: () => [1],
        blob: () => ({ a: 1 }),
        'dotted.name': String,
        deep: { a: { b: () => 'b', c: nullable(Number) } },
      },
    })
    see(() => db.user.create())
    see(() => Object.keys(db.user.create({ age: null, name: 'x', extra: 1, deep: { a: { c: null, extra: 1 } } })))
    see(() => db.user.create({ id: 50, name: '', nick: 'k', age: 0, list: [{ x: 1 }], 'dotted.name': 'd' }))
    see(() => db.user.create({ name: undefined, age: undefined }))
    see(() => db.user.create({ blob: { b: 2 } }))
    see(() => db.user.create({ name: 5, deep: null }))
    see(() => db.user.create({ name: null }))
    see(() => db.user.getAll().map((user) => [user[PRIMARY_KEY], user[ENTITY_TYPE], JSON.stringify(user)]))
    see(() => Object.getOwnPropertySymbols({ ...db.user.getAll()[0] }).length)
  },

  'nullable objects'({ factory, primaryKey, nullable }, see) {
    const db = factory({
      user: {
        id: primaryKey(Number),
        home: nullable({ street: () => 's', geo: nullable({ lat: () => 1 }, { defaultsToNull: true }) }),
        work: nullable({ street: () => 'w', floor: Number }, { defaultsToNull: true }),
      },
    })
    see(() => db.user.create({ id: 1 }))
    see(() => db.user.create({ id: 2, home: null, work: { floor: 2 } }))
    see(() => db.user.create({ id: 3, home: { geo: {} }, work: null }))
    see(() => db.user.update({ where: id(1), data: { home: null } }))
    see(() => db.user.update({ where: id(1), data: { work: { floor: 3 } } }))
    see(() => db.user.update({ where: id(3), data: { home: { geo: { lat: 7 } } } }))
    see(() => db.user.update({ where: id(3), data: { home: { geo: null } } }))
    see(() => ids(db.user.findMany({ where: { work: { floor: { equals: 2 } } } })))
  },

  'seeded Faker'({ factory, primaryKey, nullable }, see) {
    faker.seed(7)
    const db = factory({
      user: {
        name: faker.person.firstName,
        id: primaryKey(faker.string.uuid),
        job: nullable(faker.person.jobTitle),
        address: { city: faker.location.city },
      },
    })
    see(() => [
      db.user.create(),
      db.user.create({ name: 'Given' }),
      db.user.create({ id: 'x', job: null }),
      db.user.create(),
    ])
  },

  'bad definitions and keys'({ factory, primaryKey, oneOf }, see) {
    see(() => factory({ user: { name: String } }).user.create())
    see(() => factory({ user: { a: primaryKey(String), b: primaryKey(String) } }).user.create())
    see(() => factory({ user: { id: primaryKey(String), deep: { id: primaryKey(String) } } }).user.create())
    see(() => factory({ user: { id: primaryKey(String) } }).user.create())
    see(() => factory({ user: { id: primaryKey(Number) } }).user.create())
    see(() => factory({ user: { deep: { id: primaryKey(String) } } }))
    see(() => factory({ user: { id: primaryKey(String), a: 'plain', b: [] } }).user.create({ id: 'a', b: [1] }))
    const db = factory({ user: { id: primaryKey(String), boss: oneOf('user') } })
    db.user.create({ id: 'a' })
    db.user.create({ id: 'b' })
    see(() => db.user.create({ id: 'a' }))
    see(() => db.user.update({ where: id('b'), data: { id: 'a' } }))
    see(() => db.user.update({ where: id('a'), data: { id: 'c' } }))
    see(() => ids(db.user.getAll()))
  },

  operators(library, see) {
    const db = people(library)
    const wheres = [
      ...['equals', 'notEquals', 'contains', 'notContains', 'gt', 'gte', 'lt', 'lte'].map((name) => ({
        name: { [name]: 'Bo' },
      })),
      ...['in', 'notIn'].flatMap((name) => [
        { name: { [name]: ['ann', 'Cy'] } },
        { age: { [name]: [9] } },
        { id: { [name]: [2, 3] } },
      ]),
      ...['equals', 'notEquals', 'gt', 'gte', 'lt', 'lte'].flatMap((name) => [
        { age: { [name]: 9 } },
        { born: { [name]: new Date(2000) } },
      ]),
      ...['between', 'notBetween'].map((name) => ({ age: { [name]: [9, 29] } })),
      ...['equals', 'notEquals'].flatMap((name) => [
        { admin: { [name]: true } },
        { age: { [name]: null } },
        { name: { [name]: undefined } },
      ]),
      { age: { gt: 1, lt: 20 } },
      { age: { equals: 30 }, name: { equals: 'Bo' } },
      { id: { equals: 2 }, name: { equals: 'Cy' } },
      { id: { equals: '2' } },
      { address: { city: { equals: 'Oslo' } } },
      { address: { geo: { lat: { gt: 1 } } } },
      { unknown: { equals: 1 } },
      { name: {} },
      { name: null },
      {},
    ]
    for (const where of wheres) see(() => [JSON.stringify(where), ids(db.user.findMany({ where })).join()])
    see(() => [
      db.user.count(),
      db.user.count({ where: { name: { equals: 'Bo' } } }),
      db.user.findFirst({ where: id(99) }),
    ])
    see(() => db.user.findFirst({ where: {} }).id)
  },

  'strict queries'(library, see) {
    const db = people(library)
    see(() => db.user.findMany({ skip: 9, strict: true }))
    for (const method of ['findFirst', 'findMany', 'count', 'update', 'updateMany', 'delete', 'deleteMany']) {
      see(() => db.user[method]({ where: id(99), data: {} }))
      see(() => db.user[method]({ where: id(99), data: {}, strict: true }))
    }
  },

  'sorting and paging'(library, see) {
    const db = people(library)
    const queries = [
      { orderBy: { name: 'asc' } },
      { orderBy: { name: 'desc' } },
      { orderBy: { age: 'asc' } },
      { orderBy: { age: 'desc' } },
      { orderBy: { born: 'desc' } },
      { orderBy: { admin: 'desc' } },
      { orderBy: [{ name: 'asc' }, { id: 'desc' }] },
      { orderBy: { address: { city: 'asc' } } },
      { take: 2 },
      { take: 0 },
      { take: -1 },
      { skip: 1 },
      { skip: 1, take: 2 },
      { skip: 9, take: 2 },
      { cursor: 1, take: 1 },
      { cursor: 1 },
      { cursor: null, take: 1 },
      { cursor: 99, take: 1 },
      { cursor: 2, take: 5, orderBy: { id: 'asc' } },
      { take: 1, orderBy: { id: 'desc' }, where: { name: { equals: 'Bo' } } },
    ]
    for (const query of queries) see(() => [JSON.stringify(query), ids(db.user.findMany(query)).join()])
  },

  'every method sorts and pages'({ factory, primaryKey }, see) {
    const { post } = factory({ post: { id: primaryKey(Number), views: Number } })
    for (const id of [1, 2, 3, 4, 5, 6]) post.create({ id, views: id })
    const newest = { where: {}, orderBy: { id: 'desc' } }
    see(() => post.findFirst(newest))
    see(() => post.findFirst({ where: {}, orderBy: { id: 'DESC' }, take: 2, skip: 1 }))
    see(() => post.findFirst({ where: {}, take: 2, cursor: 2 }))
    see(() => post.count({ where: {}, take: 2 }))
    see(() => post.update({ ...newest, data: { views: 0 } }))
    see(() => post.updateMany({ ...newest, take: 2, data: { views: 9 } }))
    see(() => post.delete(newest))
    see(() => post.deleteMany({ ...newest, take: 2, skip: 1 }))
    see(() => post.getAll().map(({ id, views }) => [id, views]))
  },

  updates(library, see) {
    const db = people(library)
    const update = (data) => see(() => db.user.update({ where: id(3), data }))
    update({ name: (name, user) => `${name}${user.age}`, age: (age) => age + 1 })
    update({ address: { geo: { lat: (lat, user) => lat + user.id } }, tags: (tags) => [...tags, 'c'] })
    update({ age: null, born: new Date(5), tags: [] })
    update({ name: null })
    update({ age: undefined })
    update({ address: { city: null } })
    update({ unknown: 1, address: { unknown: 2 } })
    see(() => db.user.findFirst({ where: id(3) }) === db.user.findFirst({ where: { name: { contains: 'Cy' } } }))
    see(() => ids(db.user.getAll()))
    see(() =>
      db.user
        .updateMany({ where: { name: { equals: 'Bo' } }, data: { id: (old) => old + 100 } })
        .map((user) => user.id),
    )
    see(() => db.user.delete({ where: { id: { gt: 100 } } }).id)
    see(() => ids(db.user.deleteMany({ where: { id: { lt: 100 } } })))
    see(() => ids(db.user.getAll()))
    library.drop(db)
    see(() => db.user.count())
  },

  'an entity keeps its fields after an update'(library, see) {
    const { db, ann, bo } = blog(library)
    db.user.update({ where: id('ann'), data: { name: 'Anna' } })
    see(() => [ann.name, bo.friend.name])
  },

  'reading relations'(library, see) {
    const { db, p1, ann } = blog(library)
    see(() => db.user.getAll())
    see(() => db.user.create({ id: 'cy' }))
    see(() => JSON.stringify(db.post.create({ id: 'p4', editor: ann, likers: [] })))
    see(() => Object.keys(p1))
    const find = (query) => see(() => ids(db.user.findMany(query)))
    find({ where: { posts: { title: { equals: 'a' } } } })
    find({ where: { posts: { title: { in: ['a', 'c'] } } } })
    find({ where: { posts: { title: { equals: 'a' }, id: { equals: 'p1' } } } })
    find({ where: { friend: { name: { equals: 'Ann' } } } })
    find({ where: { friend: { posts: { id: { equals: 'p1' } } } } })
    db.post.update({ where: id('p1'), data: { editor: db.user.findFirst({ where: id('cy') }) } })
    see(() =>
      ids(
        db.post.findMany({ where: { editor: { id: { in: ['ann', 'cy'] } } }, orderBy: { editor: { name: 'desc' } } }),
      ),
    )
  },

  'changing relations'(library, see) {
    const { db, p1, p3, ann, bo } = blog(library)
    const update = (data) => see(() => db.user.update({ where: id('bo'), data }))
    update({ posts: (posts) => [...posts, p1] })
    update({ friend: null })
    update({ posts: null })
    update({ friend: ann, posts: [] })
    update({ friend: (friend) => db.user.update({ where: id(friend.id), data: { name: 'Anna' } }) })
    update({ posts: [{ id: 'p3' }] })
    update({ posts: [{ id: 'nope' }] })
    see(() => db.post.create({ id: 'x', editor: { id: 'nope' } }))
    see(() => db.post.create({ id: 'x', editor: { name: 'no id' } }))
    see(() => db.post.create({ id: 'x', editor: null }))
    see(() => db.post.create({ id: 'y', editor: p3 }))
    see(() => db.post.create({ id: 'z', editor: { id: 'ann' } }).editor.name)
    see(() => db.post.update({ where: id('p1'), data: { editor: null } }))
    see(() => db.post.update({ where: id('p1'), data: { editor: { id: 'nope' } } }))
    see(() => db.post.update({ where: id('p1'), data: { editor: p3 } }))
    see(() => db.post.update({ where: id('p1'), data: { likers: [bo] } }).likers.length)
  },

  'deleting what is referred to'(library, see) {
    const { db, ann } = blog(library)
    db.post.update({ where: id('p3'), data: { editor: ann } })
    db.post.delete({ where: id('p2') })
    see(() => ids(ann.posts))
    see(() => ids(db.user.delete({ where: id('ann') }).posts))
    see(() => db.user.getAll())
    see(() => ids(db.user.findMany({ where: { friend: { name: { equals: 'Ann' } } } })))
    see(() => db.user.update({ where: id('bo'), data: { name: 'B' } }).name)
    db.user.create({ id: 'ann', name: 'Again' })
    see(() => db.post.findFirst({ where: id('p3') }).editor?.name)
  },

  'unique relations'({ factory, primaryKey, oneOf, manyOf, nullable }, see) {
    const db = factory({
      user: {
        id: primaryKey(String),
        invite: oneOf('invite', { unique: true }),
        deep: { spare: nullable(manyOf('invite', { unique: true })) },
      },
      invite: { code: primaryKey(Number) },
    })
    const [one, two, three] = [1, 2, 3].map((code) => db.invite.create({ code }))
    see(() => db.user.create({ id: 'a', invite: one, deep: { spare: [one, two] } }))
    see(() => db.user.create({ id: 'b', invite: one }))
    see(() => db.user.create({ id: 'b', deep: { spare: [three, two] } }))
    see(() => db.user.create({ id: 'b', invite: two }))
    see(() => db.user.update({ where: id('b'), data: { invite: one } }))
    see(() => db.user.update({ where: id('a'), data: { invite: one } }).id)
    see(() => db.user.update({ where: id('a'), data: { invite: three, deep: { spare: null } } }))
    see(() => db.user.update({ where: id('b'), data: { invite: one } }))
  },

  'nested and circular relations'({ factory, primaryKey, oneOf }, see) {
    const db = factory({
      user: { id: primaryKey(String), partner: oneOf('user'), address: { billing: { country: oneOf('country') } } },
      country: { code: primaryKey(String) },
    })
    const [no, se] = ['no', 'se'].map((code) => db.country.create({ code }))
    const a = db.user.create({ id: 'a', address: { billing: { country: no } } })
    const b = db.user.create({ id: 'b', partner: a })
    see(() => b.address)
    db.user.update({ where: id('a'), data: { partner: b } })
    see(() => b.partner.partner.partner.id)
    see(() => db.user.update({ where: id('b'), data: { address: { billing: { country: se } } } }).address)
    see(() => ids(db.user.findMany({ where: { address: { billing: { country: { code: { equals: 'se' } } } } } })))
  },

  'the GraphQL schema'({ factory, primaryKey, nullable, printSchema }, see) {
    const db = factory({
      person: {
        id: primaryKey(String),
        name: String,
        age: Number,
        ok: Boolean,
        nick: nullable(String),
        born: () => new Date(0),
      },
    })
    see(() => printSchema(db.person.toGraphQLSchema()))
  },

  async 'REST handlers'({ factory, primaryKey, serve }, see) {
    const db = factory({
      person: { id: primaryKey(Number), name: String, age: Number },
      redPanda: { tag: primaryKey(String) },
    })
    for (const [index, name] of ['a', 'b', 'c', 'b'].entries()) db.person.create({ id: index + 1, name, age: 5 })
    see(() => db.redPanda.toHandlers('rest').map((handler) => handler.info.header))
    see(() => db.redPanda.toHandlers('rest', 'https://api.test/v1/').map((handler) => handler.info.path))
    const send = serve(db.person.toHandlers('rest', 'https://api.test'))
    for (const line of [
      ...['', '/2', '/9', '?take=2', '?skip=1&take=1', '?skip=3', '?name=b', '?name=b&skip=1&take=1', '?other=1'].map(
        (rest) => `GET /people${rest}`,
      ),
      'POST /people {"id":7,"name":"n"}',
      'POST /people {"id":7}',
      'PUT /people/7 {"age":1}',
      'PUT /people/7 {"id":1}',
      'PUT /people/9 {}',
      'DELETE /people/7',
      'DELETE /people/7',
    ]) {
      const [method, path, body] = line.split(' ')
      await see(() => send(method, `https://api.test${path}`, body))
    }
  },

  async 'GraphQL handlers'({ factory, primaryKey, serve }, see) {
    const db = factory({ user: { id: primaryKey(String), name: String, age: Number } })
    for (const name of ['a', 'b', 'c']) db.user.create({ id: name, name, age: name.charCodeAt(0) })
    const send = serve(db.user.toHandlers('graphql', 'https://api.test/graphql'))
    const ask = (query, variables) =>
      see(() => send('POST', 'https://api.test/graphql', JSON.stringify({ query, variables })))
    await ask('query A { users { id age } }')
    await ask('query A { users(take: 1, skip: 1) { id } after: users(cursor: "a", take: 1) { id } }')
    await ask('query A($id: ID) { user(where: { id: { equals: $id } }) { name } }', { id: 'b' })
    await ask(
      'query A { user(where: { id: { equals: "x" } }) { name } users(where: { age: { between: [98, 99] } }) { id } }',
    )
    await ask('mutation A { createUser(data: { id: "d", age: 1 }) { id name age } }')
    await ask('mutation A { createUser(data: { id: "d" }) { id } }')
    await ask('mutation A { updateUser(where: { id: { equals: "d" } }, data: { name: "D" }) { name } }')
    await ask('mutation A { updateUsers(where: { age: { gt: 97 } }, data: { age: 2 }) { id age } }')
    await ask(
      'mutation A { deleteUser(where: { age: { equals: 2 } }) { id } deleteUsers(where: { age: { lt: 5 } }) { id } }',
    )
    await ask('query A { users { height } }')
    await ask('{ users { id } }')
  },

  'values from getters, and parts of a query that are empty'({ factory, primaryKey, manyOf }, see) {
    const db = factory({ user: { id: primaryKey(String), name: String, friends: manyOf('user') } })
    class Draft {
      id = 'a'
      get name() {
        return 'Ann'
      }
    }
    see(() => db.user.create(new Draft()))
    see(() => ids(db.user.findMany({ where: { friends: {} } })))
    see(() => ids(db.user.findMany({ cursor: '', take: 1 })))
    see(() => db.user.toHandlers().map(({ info }) => info.header))
  },
}
