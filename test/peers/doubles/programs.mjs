// Random programs over the whole API. A program is data, so that fast-check can shrink it and both libraries can play it.
import { inspect, stripVTControlCharacters } from 'node:util'
import fc from 'fast-check'

const words = (text) => fc.constantFrom(...text.split(/\s+/))
const small = fc.nat(2)

/** Each use makes a new object, so that only deep equality can tell that two are alike. */
const VALUES = {
  one: () => 1,
  two: () => 2,
  zero: () => 0,
  text: () => 'text',
  digit: () => '1',
  nothing: () => undefined,
  null: () => null,
  record: () => ({ a: 1 }),
  wider: () => ({ a: 1, b: { c: [1] } }),
  list: () => [1, { a: 1 }],
  long: () => ({ a: 1, line: 'x'.repeat(70), z: [1] }),
  longer: () => ({ a: 2, line: 'x'.repeat(70), y: 'text', z: [1] }),
  callback: (world) => world.callbacks[0],
  other: (world) => world.callbacks[1],
  handlers: (world) => world.handlers,
  error: (world) => world.error,
}
const MATCHERS = {
  any: ({ match }) => match.any,
  number: ({ match }) => match.number,
  func: ({ match }) => match.func,
  subset: ({ match }) => match({ a: 1 }),
  nested: ({ match }) => ({ a: match.number }),
}
const value = fc.oneof({ arbitrary: words('one two callback'), weight: 2 }, fc.constantFrom(...Object.keys(VALUES)))
const values = fc.array(value, { maxLength: 3 })
const pattern = fc.oneof({ arbitrary: value, weight: 4 }, fc.constantFrom(...Object.keys(MATCHERS)))
const patterns = fc.array(pattern, { maxLength: 2 })
const literal = (arbitrary) => arbitrary.map((given) => ({ literal: given }))
const index = literal(small)
const named = (names, ...args) => fc.tuple(words(names), fc.tuple(...args))
const withAsync = (names) => `${names} ${names.replace(/\w+/g, '$&Async')}`

const behaviour = fc.oneof(
  named('returns returns resolves rejects throws', value),
  named('returns resolves rejects throws returnsThis resolvesThis callThrough callThroughWithNew'),
  named(
    'throws throwsException rejects',
    literal(words('TypeError Custom')),
    literal(fc.constantFrom('why', undefined)),
  ),
  named('returnsArg resolvesArg throwsArg', index),
  named('callsFake', words('callback other')),
  fc.oneof(
    named(withAsync('yields yieldsRight yieldsOn'), value, value),
    named(withAsync('yieldsTo yieldsToOn'), literal(words('ok no')), value),
    named(withAsync('callsArg callsArgOn callsArgWith callsArgOnWith'), index, value, value),
  ),
)
const WITH_ARGUMENTS = `calledWith calledWithExactly calledWithMatch calledOnceWith calledOnceWithExactly
  calledOnceWithMatch alwaysCalledWith alwaysCalledWithExactly alwaysCalledWithMatch neverCalledWith neverCalledWithMatch`
const question = fc.oneof(
  fc.tuple(words(WITH_ARGUMENTS), patterns),
  named('calledOn alwaysCalledOn threw alwaysThrew', pattern),
  named('threw alwaysThrew', literal(words('Error TypeError'))),
  named('calledWithNew alwaysCalledWithNew threw alwaysThrew'),
)
const limit = fc.oneof(
  named('never once twice thrice'),
  named('atLeast atMost exactly', index),
  fc.tuple(words('withArgs withExactArgs'), patterns),
  named('on', words('handlers record')),
)
const key = words('own other inherited')
const property = words('own inherited data hidden accessor inheritedAccessor inheritedData')
const step = (name, fields = {}) =>
  fc.record({ step: fc.constant(name), at: fc.nat(5), ...fields }, { noNullPrototype: true })

const STEPS = {
  make: step('make', { kind: words('spy stub stub fake spyFunction fakeFunction expectation') }),
  makeFake: step('makeFake', { how: named('returns resolves rejects throws', value) }),
  wrap: step('wrap', { kind: words('spy stub stub'), key }),
  narrow: step('narrow', { args: patterns }),
  behave: step('behave', { how: behaviour, onCall: fc.option(small, { freq: 2 }) }),
  call: step('call', { args: values, receiver: words('host host none new handlers') }),
  callMethod: step('callMethod', { key, args: values }),
  ask: step('ask', { how: fc.oneof(question, named('returned alwaysReturned', pattern)), ofCall: fc.boolean() }),
  assert: step('assert', {
    how: fc.oneof(question, named('called notCalled calledOnce calledTwice'), named('callCount', index)),
  }),
  order: step('order', { others: fc.array(fc.nat(5), { minLength: 1, maxLength: 3 }) }),
  callBack: step('callBack', {
    how: fc.oneof(
      named('yield yieldOn', value),
      named('callArg callArgOn callArgWith callArgOnWith throwArg', index, value, value),
      named('yieldTo yieldToOn', literal(words('ok no')), value),
    ),
  }),
  reset: step('reset', { how: words('reset resetHistory resetBehavior restore') }),
  sandbox: step('sandbox', { how: words('reset resetHistory resetBehavior restore verify verifyAndRestore') }),
  expect: step('expect', { key, limits: fc.array(limit, { maxLength: 3 }) }),
  limit: step('limit', { how: limit }),
  redefine: step('redefine', {
    property,
    how: fc.array(fc.oneof(named('value', value), named('get set', literal(fc.constant(() => 'redefined')))), {
      maxLength: 2,
    }),
  }),
  replace: step('replace', {
    property,
    how: words('replace replaceGetter replaceSetter define'),
    value: fc.oneof(words('one text nothing null'), literal(fc.constant(() => 'replaced'))),
  }),
}

/** A few first steps, then any of `names`. A name that is repeated is drawn more often. */
export function programs(openers, names) {
  const anyOf = (text) => fc.oneof(...text.split(' ').map((name) => STEPS[name]))
  return fc
    .tuple(
      fc.array(anyOf(openers), { minLength: 1, maxLength: 2 }),
      fc.array(anyOf(names), { maxLength: 24, size: 'max' }),
    )
    .map((parts) => parts.flat())
}

function createWorld(sinon) {
  const log = []
  const callbacks = ['first', 'second'].map(
    (name) =>
      function callback(...args) {
        // Sinon calls an error factory on an object of its own.
        log.push([name, this?.stub ? 'no this' : (this ?? 'no this'), args])
        return `from ${name}`
      },
  )
  const accessor = { get: () => 'got', set() {}, configurable: true }
  const parent = Object.defineProperty(
    {
      inherited: function inherited(a) {
        return `inherited ${typeof a}`
      },
      inheritedData: 1,
    },
    'inheritedAccessor',
    accessor,
  )
  const host = Object.assign(Object.create(parent), {
    own: function original(a, _b) {
      if (a === 2) throw new RangeError('two')
      return a
    },
    other: function other() {},
    data: 1,
  })
  Object.defineProperties(host, { accessor, hidden: { value: 1, configurable: true, writable: true } })
  const sandbox = sinon.createSandbox()
  const error = Object.assign(new TypeError('given'), { stack: 'TypeError: given' })
  // Printed as a name, since what a double shows of the host that holds it is tested elsewhere.
  Object.defineProperty(host, inspect.custom, { value: () => 'host' })
  const handlers = { ok: callbacks[1] }
  return {
    match: sinon.match,
    sandbox,
    host,
    log,
    callbacks,
    handlers,
    error,
    doubles: [],
    replaced: {},
    mock: sandbox.mock(host),
  }
}

/** Sinon counts the calls of expectations and fakes apart from their sandbox's, so their order cannot be compared. */
const isOrdered = (doubles) => !doubles.some((double) => double.verify || !double.withArgs)

function perform(world, { step, at, ...given }) {
  const { sandbox, host, doubles } = world
  const resolve = (name) => (typeof name === 'string' ? (VALUES[name] ?? MATCHERS[name])(world) : name.literal)
  const send = (target, [method, args]) => (target?.[method] ? target[method](...args.map(resolve)) : 'absent')
  const keep = (made) => (doubles.includes(made) ? doubles.indexOf(made) : doubles.push(made))
  const pick = (position) => doubles[doubles.length - 1 - (position % doubles.length)]
  const double = pick(at)
  if (step === 'replace' || step === 'redefine' || step === 'wrap') {
    // Sinon undoes replacements before stubs, whichever came first, and so can leave one of the two in place.
    const name = given.property ?? given.key
    if ((world.replaced[name] ??= step === 'replace') !== (step === 'replace')) return undefined
  }
  switch (step) {
    case 'make':
      if (given.kind === 'expectation') return keep(sandbox.mock('alone'))
      return keep(
        given.kind.endsWith('Function') ? sandbox[given.kind.slice(0, -8)](world.callbacks[0]) : sandbox[given.kind](),
      )
    case 'makeFake':
      return keep(send(sandbox.fake, given.how))
    case 'wrap':
      return keep(sandbox[given.kind](host, given.key))
    case 'callMethod':
      return host[given.key](...given.args.map(resolve))
    case 'sandbox':
      try {
        return sandbox[given.how]()
      } catch (error) {
        // Sinon stops verifying at the first failure, which leaves later mocks in place.
        sandbox.restore()
        throw error
      } finally {
        // A mock is spent once it is restored.
        if (/restore|verify/i.test(given.how)) world.mock = sandbox.mock(host)
      }
    case 'expect':
      // After refusing a method, Sinon's mock takes it for mocked.
      if (host[given.key].isSinonProxy) return undefined
      return keep(given.limits.reduce(send, world.mock.expects(given.key)))
    case 'redefine':
      return void given.how.reduce(send, sandbox.stub(host, given.property))
    case 'replace':
      return sandbox[given.how](host, given.property, resolve(given.value))
  }
  if (!double) return undefined
  switch (step) {
    case 'narrow':
      return double.withArgs && keep(double.withArgs(...given.args.map(resolve)))
    case 'behave':
      return send(given.onCall === null ? double : double.onCall?.(given.onCall), given.how) === double
    case 'limit':
      return double.verify && send(double, given.how) === double
    case 'call': {
      const args = given.args.map(resolve)
      return given.receiver === 'new' ? new double(...args) : double.apply(world[given.receiver], args)
    }
    case 'ask':
      return send(given.ofCall ? double.lastCall : double, given.how) ?? false
    case 'callBack':
      return send(double, given.how)
    case 'assert':
      return sandbox.assert[given.how[0]](double, ...given.how[1].map(resolve))
    case 'order': {
      if (!isOrdered(doubles)) return undefined
      const others = given.others.map(pick)
      const relations = ['Before', 'After', 'ImmediatelyBefore', 'ImmediatelyAfter']
      world.log.push(relations.map((relation) => double[`called${relation}`](others[0])))
      return sandbox.assert.callOrder(double, ...others)
    }
    case 'reset':
      return void double[given.how]?.()
  }
}

const FIELDS = `name length displayName callCount called notCalled calledOnce calledTwice calledThrice args thisValues
  returnValues exceptions firstArg lastArg`.split(/\s+/)

function observe({ doubles, host, log }) {
  return {
    log: log.splice(0),
    host: Object.entries(Object.getOwnPropertyDescriptors(host)),
    doubles: doubles.map((double) => ({
      ...Object.fromEntries(FIELDS.map((field) => [field, double[field]])),
      // Sinon's fakes and expectations, and its stubs after a reset, also show some of their bookkeeping.
      keys: double.withArgs && !double.verify && Object.keys(double).filter((name) => !name.endsWith('This')),
      text: String(double),
      callback: double.called && double.callback,
      calls: [double.firstCall, double.secondCall, double.lastCall].map(
        (call) => call && [call.args, call.callback, !!call.calledWithNew()],
      ),
    })),
  }
}

/** Leaves out what is bound to differ: places in the libraries' own files, serial numbers, and our added advice. */
function print(seen) {
  return inspect(seen, { depth: 6, breakLength: Infinity, compact: 9 })
    .replace(/ at (unknown|([\w.<> [\]]+ \()?(file:|\/)[^\s']*:\d+:\d+\)?)/g, '')
    .replace(/fake#\d+/g, 'fake')
    .replace(/(async_id_symbol\)\]?): \d+/g, '$1')
    .replaceAll(' { returnThis: false, resolveThis: false }', '')
}

function messageOf(error) {
  if (!(error instanceof Error)) return error
  const isRefusal = /^(Attempted to wrap|Cannot (stub|assign))/.test(error.message)
  return `${error.name}: ${isRefusal ? error.message.split(/\. | of object/)[0] : stripVTControlCharacters(error.message)}`
}

/** Plays a program, and gives all that could be seen after each step. */
export async function play(sinon, program) {
  const world = createWorld(sinon)
  const trace = []
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 0
  try {
    for (const step of program) {
      let outcome
      try {
        outcome = { returned: perform(world, step) }
      } catch (error) {
        // Sinon swallows a thrown `undefined`.
        outcome = error === undefined ? { returned: undefined } : { threw: messageOf(error) }
      }
      for (const double of world.doubles) for (const result of double.returnValues) result?.catch?.(() => {})
      outcome.returned?.catch?.(() => {})
      world.log.push('end of step')
      await new Promise(process.nextTick)
      trace.push(print(outcome), ...Object.values(observe(world)).flat().map(print))
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
  return trace
}
