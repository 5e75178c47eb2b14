// node data.mjs LIBRARY TASK SIZE
import assert from 'node:assert/strict'
import { z } from 'zod'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [name, task] = process.argv.slice(2)
const size = Number(process.argv[4])
const imported = await import(name)
const { Collection, factory, oneOf, primaryKey } = imported.default ?? imported

/** Visits every place once in `size` calls, far from the last. */
const scatter = (index) => (index * 7919) % size
const emailOf = (index) => `user${index}@mail.test`

function users() {
  const { user } = factory({ user: { id: primaryKey(String), email: String, visits: Number } })
  for (let index = 0; index < size; index++) user.create({ id: `u${index}`, email: emailOf(index) })
  return user
}

const tasks = {
  find() {
    const user = users()
    return microsecondsPerCall((call) => {
      const index = scatter(call)
      assert.equal(user.findFirst({ where: { email: { equals: emailOf(index) } } }).id, `u${index}`)
    })
  },

  scan() {
    const user = users()
    return microsecondsPerCall((call) =>
      assert.equal(user.findMany({ where: { email: { contains: emailOf(scatter(call)) } } }).length, 1),
    )
  },

  async 'find-in-collection'() {
    const records = new Collection({ schema: z.object({ id: z.number(), email: z.string() }) })
    await records.createMany(size, (id) => ({ id, email: emailOf(id) }))
    return microsecondsPerCall((call) => {
      const index = scatter(call)
      assert.equal(records.findFirst((q) => q.where({ email: emailOf(index) })).id, index)
    })
  },

  'create-unique'() {
    const fill = (count) => {
      const db = factory({
        user: { id: primaryKey(String), card: oneOf('card', { unique: true }) },
        card: { id: primaryKey(String) },
      })
      const started = performance.now()
      for (let index = 0; index < count; index++)
        db.user.create({ id: `u${index}`, card: db.card.create({ id: `c${index}` }) })
      assert.equal(db.user.count(), count)
      return ((performance.now() - started) * 1000) / count
    }
    // The warm-up keeps compilation out of the smaller sizes, where it would flatter the ratio.
    fill(Math.min(size, 10_000))
    return fill(size)
  },
}

reportFigure(await tasks[task]())
