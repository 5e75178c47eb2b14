// What mockloom/cypress uses of Cypress, as its documentation describes it: commands are queued, a command's own
// commands run before the next, and `then` passes its subject on when its callback gives nothing.
const aliases = new Map()
const hooks = { before: [], afterEach: [] }
let queue = []

const chain = {}
const define = (name, run) =>
  (chain[name] = (...parameters) => (queue.push((subject) => run(subject, ...parameters)), chain))

async function drain(work, subject) {
  const outer = queue
  const steps = (queue = [])
  const result = work()
  queue = outer
  if (steps.length === 0) return (await result) ?? (result === null ? null : subject)
  if (result !== undefined && result !== chain) throw new Error('A callback both queued commands and gave a value.')
  for (const step of steps) subject = (await step({ subject })).subject
  return subject
}

define('wrap', (_, subject) => ({ subject }))
define('as', ({ subject }, alias) => (aliases.set(alias, subject), { subject }))
define('get', (_, alias) => {
  if (!aliases.has(alias.slice(1))) throw new Error(`There is no alias ${alias}.`)
  return { subject: aliases.get(alias.slice(1)) }
})
define('request', async (_, options) => ({ subject: await window.requestFromNode(options) }))
define('then', async ({ subject }, ...parameters) => ({
  subject: await drain(() => parameters.at(-1)(subject), subject),
}))

Object.assign(window, {
  cy: chain,
  Cypress: {
    Commands: {
      add: (name, command) =>
        define(name, async (_, ...parameters) => ({ subject: await drain(() => command(...parameters)) })),
    },
    config: () => 60_000,
    log() {},
  },
  before: (hook) => hooks.before.push(hook),
  afterEach: (hook) => hooks.afterEach.push(hook),
  /** Runs one test between the hooks, and gives its last subject. */
  async runTest(body) {
    for (const hook of hooks.before.splice(0)) await drain(hook)
    try {
      return await drain(body)
    } finally {
      aliases.clear()
      for (const hook of hooks.afterEach) await drain(hook)
    }
  },
})
