import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import fc from 'fast-check'
import { Collection, drop, factory, manyOf, nullable, oneOf, primaryKey, restore, snapshot } from 'mockloom/data'
import { z } from 'zod'
import { listening } from '../../support/servers.mjs'

const id = (value) => ({ id: { equals: value } })
const ids = (records) => records.map((record) => record.id)

function shop() {
  const db = factory({
    user: {
      id: primaryKey(Number),
      name: String,
      extra: () => ({}),
      card: oneOf('card', { unique: true }),
      cards: manyOf('card'),
    },
    card: {
      id: primaryKey(String),
      opened: () => new Date(0),
      limit: () => 0.5,
      bank: { name: () => 'B' },
      tags: () => ['t'],
    },
  })
  const [a, b] = ['a', 'b'].map((name) => db.card.create({ id: name }))
  db.user.create({ id: 1, name: 'Ann', card: a, cards: [a, b] })
  db.user.create({ id: 2, name: 'Bo' })
  return { db, a, b, dump: () => JSON.stringify([db.user.getAll(), db.card.getAll()]) }
}

describe('an indexed query equals a plain scan', () => {
  const small = fc.integer({ min: 1, max: 6 })
  const fields = fc.record({
    size: fc.option(small),
    tags: fc.array(fc.constantFrom('x', 'y', 'z'), { maxLength: 3 }),
    at: small.map((time) => new Date(time)),
    box: fc.record({ colour: fc.constantFrom('red', 'blue') }),
  })
  const steps = fc.array(
    fc.record({
      action: fc.constantFrom('create', 'create', 'create', 'update', 'rekey', 'delete', 'fail', 'save', 'restore'),
      key: fc.integer({ min: 1, max: 12 }),
      other: fc.integer({ min: 1, max: 12 }),
      fields,
      probe: fc.tuple(small, small),
    }),
    { minLength: 10, maxLength: 40 },
  )

  test('in a model, through writes, failed writes and restores', () => {
    fc.assert(
      fc.property(steps, (script) => {
        const db = factory({
          item: {
            id: primaryKey(Number),
            size: nullable(Number),
            tags: Array,
            at: () => new Date(),
            box: { colour: String },
            parent: nullable(oneOf('item')),
          },
        })
        let saved = snapshot(db)
        for (const { action, key, other, fields, probe } of script) {
          const parent = db.item.getAll().find((item) => item.id === other) ?? null
          const exists = ids(db.item.getAll()).includes(key)
          if (action === 'create' && !exists) db.item.create({ id: key, ...fields, parent })
          if (action === 'update') db.item.update({ where: id(key), data: { ...fields, parent } })
          if (action === 'rekey' && !parent) db.item.update({ where: id(key), data: { id: other } })
          if (action === 'delete') db.item.deleteMany({ where: { size: { equals: probe[0] } } })
          if (action === 'save') saved = snapshot(db)
          if (action === 'restore') restore(db, saved)
          if (action === 'fail' && db.item.count() > 1) {
            const before = db.item.getAll()
            assert.throws(() => db.item.updateMany({ where: {}, data: { ...fields, id: 99 } }), /already exists/)
            assert.deepEqual(ids(db.item.getAll()), ids(before))
          }
          const [n, m] = probe
          for (const [where, scan] of [
            [{ size: { equals: n } }, (item) => item.size === n],
            [{ size: { in: [m, n, m] } }, (item) => item.size === n || item.size === m],
            [{ id: { in: [other, key] } }, (item) => item.id === key || item.id === other],
            [{ tags: { equals: 'x' } }, (item) => item.tags.includes('x')],
            [{ at: { equals: new Date(n) } }, (item) => item.at.getTime() === n],
            [
              { box: { colour: { equals: 'red' } }, size: { equals: m } },
              (item) => item.box.colour === 'red' && item.size === m,
            ],
            [{ parent: { size: { equals: n } } }, (item) => item.parent?.size === n],
          ]) {
            const expected = ids(db.item.getAll().filter(scan))
            assert.deepEqual(ids(db.item.findMany({ where })), expected)
            assert.equal(db.item.findFirst({ where })?.id, expected[0])
          }
        }
      }),
      { seed: 8, numRuns: 60 },
    )
  })

  test('in a collection, where both sides of a relation also agree', async () => {
    await fc.assert(
      fc.asyncProperty(steps, async (script) => {
        const items = new Collection({ schema: z.any() })
        items.defineRelations(({ one, many }) => ({ parent: one(items), children: many(items) }))
        for (const { action, key, other, fields, probe } of script) {
          const [item, second] = [key, other].map((place) => items.all()[place % (items.count() || 1)])
          if (action === 'create' || !item) await items.create({ ...fields, parent: second })
          else if (action === 'delete') items.delete(item)
          else if (action === 'rekey') await items.update(item, { data: (draft) => void (draft.children = [second]) })
          else await items.update(item, { data: (draft) => void Object.assign(draft, fields, { parent: second }) })
          const all = items.all()
          const places = (records) => records.map((record) => all.indexOf(record))
          const [size, at] = [probe[0], new Date(probe[1])]
          assert.deepEqual(
            places(items.findMany((q) => q.where({ size }))),
            places(all.filter((one) => one.size === size)),
          )
          assert.deepEqual(places(items.findMany((q) => q.where({ at }))), places(all.filter((one) => +one.at === +at)))
          for (const [where, scan] of [
            [{ tags: 'x' }, (one) => one.tags.every((tag) => tag === 'x')],
            [{ box: { colour: 'red' } }, (one) => one.box.colour === 'red'],
          ]) {
            assert.deepEqual(places(items.findMany((q) => q.where(where))), places(all.filter(scan)))
          }
          for (const one of all)
            assert.deepEqual(places(one.children), places(all.filter((child) => child.parent === one)))
        }
      }),
      { seed: 8, numRuns: 25 },
    )
  })

  test('with more fields than there are indexes', () => {
    const names = Array.from({ length: 50 }, (_, index) => `f${index}`)
    const db = factory({ row: { id: primaryKey(Number), ...Object.fromEntries(names.map((name) => [name, Number])) } })
    for (const key of [1, 2, 3]) db.row.create({ id: key })
    for (const value of [1, 2]) {
      for (const name of names) {
        db.row.update({ where: id(value), data: { [name]: value } })
        assert.deepEqual(ids(db.row.findMany({ where: { [name]: { equals: value } } })), [value])
      }
    }
  })
})

describe('a model', () => {
  test('refuses bad input by model, field and value, and stays as it was', () => {
    const { db, a, b, dump } = shop()
    const before = dump()
    const circle = {}
    circle.circle = circle
    for (const [attempt, message] of [
      [() => db.user.create({ id: 1 }), /"user".*"1" \("id"\)/],
      [() => db.user.create({ id: {} }), /"user".*"id".*\{\}/],
      [() => db.user.create({ id: 3, card: a }), /"user\.card".*"a"/],
      [() => db.user.create({ id: 3, name: Symbol('s') }), /"user".*"name".*Symbol\(s\)/],
      [() => db.user.create({ id: 3, extra: circle }), /"user".*"extra".*100 levels/],
      [() => db.card.create({ id: 'c', bank: 5 }), /"card".*"bank".*5/],
      [() => db.user.updateMany({ where: {}, data: { name: 'x', card: b } }), /"user\.card".*"b"/],
      [() => db.user.update({ where: id(1), data: { cards: a } }), /"user\.cards".*array/],
      [() => db.user.update({ where: id(1) }), /"user".*"data".*undefined/],
      [
        () => db.user.deleteMany({ where: { name: { like: 'A' } } }),
        /\{"name":\{"like":"A"\}\}.*"user\.name" takes equals/,
      ],
      [() => db.user.deleteMany({ where: { name: 'Ann' } }), /"user".*"name".*"Ann"/],
      [() => db.user.findMany({ where: { id: { between: [1] } } }), /"user".*"id".*"between".*\[1\]/],
      [() => db.user.findMany({ orderBy: { name: 'up' } }), /user\.name.*"up"/],
      [
        () => db.user.update({ where: id(1), data: { card: () => db.card.create({ id: 'c' }), name: null } }),
        /"name" on "user".*null/,
      ],
      [() => factory({ user: { id: primaryKey(String), pet: oneOf('pets') } }), /"user".*"pet".*"pets"/],
    ]) {
      assert.throws(attempt, message)
      assert.equal(dump(), before)
    }
  })

  test('is not changed through what it was given or what it gave', () => {
    const { db } = shop()
    const extra = { list: [1] }
    const user = db.user.create({ id: 3, name: 'Cy', extra })
    extra.list.push(2)
    user.extra.list.push(3)
    delete user.name
    const again = db.user.findFirst({ where: { name: { equals: 'Cy' } } })
    assert.deepEqual([again.name, again.extra], ['Cy', { list: [1] }])
    again.added = true
    assert.equal(db.user.findFirst({ where: id(3) }).added, undefined)
  })

  test('keeps relations when a key changes, and makes keys without a getter', () => {
    const { db } = shop()
    db.card.update({ where: id('a'), data: { id: 'z' } })
    const ann = db.user.findFirst({ where: id(1) })
    assert.deepEqual([ann.card.id, ids(ann.cards)], ['z', ['z', 'b']])
    assert.equal(db.user.create({ id: 0 }).id, 0)
    const { note } = factory({ note: { id: primaryKey() } })
    assert.notEqual(note.create().id, note.create().id)
  })

  test('answers bad requests with a 4xx, and no key touches a prototype', async (t) => {
    const { db, dump } = shop()
    listening(t, db.user.toHandlers('rest', 'https://api.test'))
    const send = (method, path, body) => fetch(`https://api.test/users${path}`, { method, body })
    const before = dump()
    for (const [status, ...request] of [
      [400, 'POST', '', '{'],
      [400, 'POST', '', '[]'],
      [400, 'POST', '', '{"id":3,"name":null}'],
      [400, 'POST', '', '{"id":3,"card":{"id":"b"}}'],
      [400, 'POST', '', `{"id":3,"extra":${'['.repeat(5000)}${']'.repeat(5000)}}`],
      [400, 'GET', '?take=many'],
      [400, 'GET', '?__proto__=1'],
      [404, 'PUT', '/__proto__', '{}'],
    ]) {
      assert.equal((await send(...request)).status, status, request.join(' ').slice(0, 60))
    }
    assert.equal(dump(), before)
    const body =
      '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"extra":{"__proto__":{"polluted":1}}}'
    assert.match(await (await send('PUT', '/2', body)).text(), /"extra":\{"__proto__":\{"polluted":1\}\}/)
    assert.deepEqual([{}.polluted, db.user.findFirst({ where: id(2) }).extra.polluted], [undefined, undefined])
    assert.deepEqual(ids(await (await send('GET', '?id=2')).json()), [2])
  })

  test('serves relations, nested fields and several models from one GraphQL endpoint', async (t) => {
    const { db } = shop()
    listening(t, [...db.card.toHandlers('graphql'), ...db.user.toHandlers('graphql')])
    const query =
      '{ user(where: { id: { equals: 1 }, card: { id: { equals: "a" } } }) { card { opened limit tags bank { name } } cards { id } } }'
    const response = await fetch('https://api.test/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query }),
    })
    const card = { opened: '1970-01-01T00:00:00.000Z', limit: 0.5, tags: ['t'], bank: { name: 'B' } }
    assert.deepEqual(await response.json(), { data: { user: { card, cards: [{ id: 'a' }, { id: 'b' }] } } })
  })
})

describe('a collection', () => {
  function blog() {
    const userSchema = z.object({
      name: z.string(),
      visits: z.number().default(0),
      get posts() {
        return z.array(postSchema).default([])
      },
    })
    const postSchema = z.object({
      title: z.string(),
      get author() {
        return userSchema
      },
    })
    const [users, posts] = [userSchema, postSchema].map((schema) => new Collection({ schema }))
    users.defineRelations(({ many }) => ({ posts: many(posts) }))
    posts.defineRelations(({ one }) => ({ author: one(users) }))
    return { users, posts }
  }

  test('validates records whose schemas lead in a circle', async () => {
    const { users, posts } = blog()
    const [ann, bo] = await users.createMany(2, (index) => ({ name: `u${index}` }))
    const post = await posts.create({ title: 't', author: ann })
    await posts.update(post, { data: (draft) => void (draft.author = bo) })
    await users.update(bo, { data: (draft) => void (draft.posts[0].title = 'new') })
    assert.deepEqual([ann.posts.length, bo.posts[0].title, bo.posts[0].author], [0, 'new', bo])
    assert.deepEqual(
      users.findMany((q) => q.where({ posts: (list) => list.length > 0 })),
      [bo],
    )
    await assert.rejects(
      posts.update(post, { data: (draft) => void (draft.author = undefined) }),
      /"author" is undefined/,
    )
  })

  test('names the field and value that fail, and writes all or nothing', async () => {
    const { users } = blog()
    await assert.rejects(users.create({ name: 5 }), { code: 'INVALID_INITIAL_VALUES', message: /"name" is 5/ })
    await assert.rejects(
      users.createMany(3, (index) => ({ name: index < 2 ? 'ok' : null })),
      /"name" is null/,
    )
    assert.equal(users.count(), 0)
    await users.createMany(2, (index) => ({ name: `u${index}` }))
    await assert.rejects(
      users.updateMany(undefined, { data: (user) => void (user.visits = user.name === 'u0' ? 1 : 'x') }),
      /"visits" is "x"/,
    )
    assert.deepEqual(
      users.all().map((user) => user.visits),
      [0, 0],
    )
    assert.throws(() => users.deleteMany({ name: 'u0' }), /is not a query/)
    assert.throws(() => new Collection({ schema: {} }), /Standard Schema/)
  })

  test('loses no update that runs beside another', async () => {
    const { users } = blog()
    const user = await users.create({ name: 'a' })
    const slowly = async (draft) => void (draft.name = await Promise.resolve('b'))
    await Promise.all(
      [slowly, (draft) => void draft.visits++, (draft) => void draft.visits++].map((data) =>
        users.update(user, { data }),
      ),
    )
    assert.deepEqual({ ...users.findFirst() }, { name: 'b', visits: 2, posts: [] })
  })

  test('is snapshotted together with those that it relates to', async () => {
    const db = blog()
    await db.posts.create({ title: 't', author: await db.users.create({ name: 'a' }) })
    const seeded = snapshot(db)
    drop(db)
    assert.equal(db.users.count(), 0)
    restore(db, seeded)
    assert.equal(db.users.findFirst().posts[0].title, 't')
  })
})

test('a snapshot can be restored again and again, and only where it fits', () => {
  const { db, a, dump } = shop()
  const [before, seeded] = [dump(), snapshot(db)]
  for (const name of ['first', 'second']) {
    db.user.delete({ where: id(1) })
    db.user.update({ where: id(2), data: { name, card: a } })
    restore(db, seeded)
    assert.equal(dump(), before)
    assert.throws(() => db.user.create({ id: 3, card: a }), /belongs to another "user" \(id: "1"\)/)
  }
  assert.throws(() => restore(factory({ pet: { id: primaryKey() } }), seeded), /snapshot has "user"/)
  assert.throws(() => restore(db), /needs what `snapshot\(db\)` returned/)
  assert.throws(() => snapshot(db.user), /`snapshot` needs a database/)
})
