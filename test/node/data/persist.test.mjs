import assert from 'node:assert/strict'
import { test } from 'node:test'
import { factory, oneOf, persist, primaryKey } from 'mockloom/data'

function memoryStorage(text = null) {
  return {
    text,
    getItem() {
      return this.text
    },
    setItem(_key, value) {
      this.text = value
    },
    removeItem() {
      this.text = null
    },
  }
}

/** One load of a page. */
function open(storage, seed = () => {}) {
  const db = factory({ note: { id: primaryKey(String), value: String, parent: oneOf('note') } })
  const errors = []
  seed(db)
  const link = persist(db, { key: 'notes', storage, onError: (error) => errors.push(error.message) })
  return { db, errors, ...link, ids: () => db.note.getAll().map((note) => note.id) }
}

test('values that JSON lacks come back, and stored data wins over seeds', async () => {
  const storage = memoryStorage()
  const value = [
    new Date(5),
    undefined,
    NaN,
    2n,
    new Set([1]),
    new Map([['a', new Date(1)]]),
    { $: ['Date', 1] },
    JSON.parse('{"__proto__":{"a":1}}'),
  ]
  const first = open(storage, (db) => db.note.create({ id: 'seed' }))
  first.db.note.create({ id: 'a', value, parent: first.db.note.getAll()[0] })
  await Promise.resolve()
  const second = open(storage, (db) => db.note.create({ id: 'other seed' }))
  assert.deepEqual([first.restored, second.restored, second.ids()], [false, true, ['seed', 'a']])
  assert.deepEqual(second.db.note.getAll()[1].value, value)
  assert.equal(second.db.note.getAll()[1].parent.id, 'seed')
})

test('a document of version 1 stays readable, and a model that it alone has is kept', () => {
  const tables = {
    note: [['a', { fields: { id: 'a', value: { $: ['Date', '5'] } }, links: { parent: 'a' } }]],
    gone: [[1, { x: 1 }]],
  }
  const storage = memoryStorage(JSON.stringify({ format: 'mockloom-data', version: 1, writers: {}, tables }))
  const { db, flush } = open(storage)
  assert.deepEqual(db.note.getAll()[0].parent.value, new Date(5))
  db.note.create({ id: 'b' })
  flush()
  assert.deepEqual(JSON.parse(storage.text).tables.gone, tables.gone)
})

test('stored data that cannot be read is reported once and kept', () => {
  const document = (fields) =>
    JSON.stringify({ format: 'mockloom-data', version: 1, writers: {}, tables: {}, ...fields })
  const row = { fields: {}, links: {} }
  for (const [text, reason] of [
    ['{"format":', /JSON/],
    ['', /JSON/],
    ['null', /not written by `persist`/],
    [document({ version: 2 }), /version is 2/],
    [document({ tables: [] }), /missing/],
    [document({ tables: { note: [['a', 5]] } }), /"a" of "note" has the wrong shape/],
    [
      document({
        tables: {
          note: [
            ['a', row],
            ['a', row],
          ],
        },
      }),
      /distinct keys/,
    ],
    [document({ tables: { note: [['a', { ...row, fields: { $: ['Blob'] } }]] } }), /not a known kind/],
  ]) {
    const storage = memoryStorage(text)
    const page = open(storage, (db) => db.note.create({ id: 'seed' }))
    page.db.note.create({ id: 'a' })
    page.flush()
    assert.deepEqual([storage.text, page.restored, page.ids(), page.errors.length], [text, false, ['seed', 'a'], 1])
    assert.match(page.errors[0], /key "notes" cannot be read/)
    assert.match(page.errors[0], reason)
    storage.removeItem()
    page.flush()
    assert.deepEqual(open(storage).ids(), ['seed', 'a'])
  }
})

test('two pages that write at once, unaware of each other, lose nothing', () => {
  const storage = memoryStorage()
  const left = open(storage, (db) => db.note.create({ id: 'old' }))
  const right = open(storage)
  const before = storage.text
  left.db.note.create({ id: 'left' })
  left.db.note.delete({ where: { id: { equals: 'old' } } })
  left.flush()
  storage.text = before
  right.db.note.create({ id: 'right' })
  for (const page of [right, left, right]) page.flush()
  for (const page of [left, right, open(storage)]) assert.deepEqual(page.ids(), ['right', 'left'])
})

test('a write that fails is reported once, and made up for', () => {
  const storage = memoryStorage()
  const { db, flush, errors, clear } = open(storage)
  const { setItem } = storage
  storage.setItem = () => assert.fail('The quota is used up.')
  for (const id of ['a', 'b']) {
    db.note.create({ id })
    flush()
  }
  assert.equal(errors.length, 1)
  assert.match(errors[0], /could not be stored.*quota/)
  storage.setItem = setItem
  flush()
  db.note.create({ id: 'c', value: new URL('https://a.test') })
  flush()
  assert.match(errors[1], /"c" of "note".*a\.test.*not plain data/)
  assert.deepEqual(open(storage).ids(), ['a', 'b'])
  clear()
  db.note.create({ id: 'd' })
  flush()
  assert.equal(storage.text, null)
})

test('without a page nothing is kept, and a key is needed', () => {
  assert.deepEqual([open(undefined).restored, open(undefined).errors], [false, []])
  assert.throws(() => persist(open(undefined).db), /key is undefined/)
  assert.throws(() => persist(open(undefined).db, { key: 'a', store: {} }), /Did you mean `storage`/)
})
