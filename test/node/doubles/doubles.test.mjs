// What the doubles do beyond Sinon, or on purpose otherwise. test/peers/doubles compares the rest.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import * as pathNamespace from 'node:path'
import { afterEach, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { match } from 'mockloom'
import sinon, * as named from 'mockloom/doubles'

const createCart = () => ({ add: (sku) => `added ${sku}`, total: () => 0 })
const runFixture = (name) =>
  spawnSync(process.execPath, [fileURLToPath(new URL(name, import.meta.url))], {
    encoding: 'utf8',
    timeout: 120_000,
    killSignal: 'SIGKILL',
  })

afterEach(() => sinon.restore())

test('named exports are the default sandbox, and require gives the object itself', () => {
  assert.deepEqual(
    Object.keys(named)
      .filter((name) => name !== 'default')
      .sort(),
    Object.keys(sinon).sort(),
  )
  assert.equal(named.stub, sinon.stub)
  assert.equal(sinon.match, match)
  const required = createRequire(import.meta.url)('mockloom/doubles')
  assert.equal(required.default, required)
  const spy = required.spy()
  spy()
  spy.call(1)
  assert.deepEqual(spy.thisValues, [undefined, 1])
})

test('mocked requests complete under a fake clock, which loads only when asked for', () => {
  const { stdout, stderr } = runFixture('./fake-clock.fixture.mjs')
  assert.equal(stdout, 'done\n', stderr)
})

test('disposing restores a stub, a narrowed stub, a mock, a clock and a sandbox', () => {
  const cart = createCart()
  const before = { ...cart, Date }
  const sandbox = sinon.createSandbox()
  const makers = [
    () => sinon.stub(cart, 'add').returns(1),
    () => sinon.stub(cart, 'add').withArgs(1).returns(1),
    () => sinon.spy(cart, 'add'),
    () => [sinon.mock(cart)].find((mock) => mock.expects('add')),
    () => sinon.useFakeTimers({ toFake: ['Date'] }),
    () => (sandbox.stub(cart), sandbox),
  ]
  for (const make of makers) {
    const resource = make()
    assert.notDeepEqual({ ...cart, Date }, before)
    resource[Symbol.dispose]()
    assert.deepEqual({ ...cart, Date }, before)
  }
})

test('snapshotArgs records arguments as they were, and passes on the originals', () => {
  class Order {
    items = [{ sku: 'a' }]
  }
  const build = () => ({
    order: new Order(),
    seen: new Map([[1, new Set([2])]]),
    at: new Date(0),
    bytes: Buffer.from('a'),
  })
  const spy = sinon.createSandbox({ snapshotArgs: true }).spy((given) => given)
  const argument = build()
  assert.equal(spy(argument, Math.abs), argument)
  argument.order.items[0].sku = 'b'
  argument.seen.get(1).clear()
  argument.at.setTime(1)
  argument.bytes.fill(0)
  assert.deepEqual(spy.args, [[build(), Math.abs]])
  assert.equal(spy.withArgs(build()).callCount, 1)

  const ring = { next: null }
  let head = ring
  for (let index = 0; index < 20_000; index++) head = { next: head }
  ring.next = head
  spy(ring)
  assert.notEqual(spy.lastCall.firstArg.next, head)
})

test('snapshotArgs keeps an instance with private fields as it is', () => {
  class Money {
    #cents = 5
    get cents() {
      return this.#cents
    }
  }
  const spy = sinon.createSandbox({ snapshotArgs: true }).spy()
  spy({ price: new (class extends Money {})() })
  assert.equal(spy.firstCall.firstArg.price.cents, 5)
})

test('a refusal names the way out and leaves the object as it was', () => {
  const cart = createCart()
  assert.throws(() => sinon.stub(cart, 'totl'), /non-existent property totl\. Did you mean total\?/)
  assert.throws(() => sinon.stub(Object.freeze(createCart()), 'add'), /frozen: stub a copy/)
  assert.throws(() => sinon.stub(pathNamespace, 'join'), /ES Modules cannot be stubbed\. .*default export/)
  assert.throws(() => sinon.replace(pathNamespace, 'join', () => {}), /ES Modules cannot be changed/)
  assert.throws(() => sinon.stub().value(1), /stub\(object, 'property'\)/)
  sinon.stub(cart, 'total')
  const before = { ...cart }
  assert.throws(() => sinon.stub(cart), /already wrapped\. It was wrapped at .*doubles\.test\.mjs:\d+/)
  assert.throws(() => sinon.stub(cart, 'add', 5), /third argument/)
  assert.deepEqual(cart, before)
})

test('one failing restore does not stop the others', () => {
  const carts = [createCart(), createCart(), createCart(), createCart()]
  const sandbox = sinon.createSandbox()
  for (const cart of carts) sandbox.stub(cart, 'add')
  Object.freeze(carts[1])
  Object.freeze(carts[2])
  assert.throws(
    () => sandbox.restore(),
    (error) => error.errors.length === 2,
  )
  assert.deepEqual(
    carts.map((cart) => cart.add('a')),
    ['added a', undefined, undefined, 'added a'],
  )
  sandbox.restore()
})

test('changes of any kind to one property are undone in reverse', () => {
  const heir = Object.create({
    add() {},
    get size() {
      return 1
    },
  })
  sinon.replace(heir, 'add', () => {})
  sinon.spy(heir, 'add')
  sinon.spy(heir, 'size', ['get'])
  sinon.restore()
  assert.deepEqual(Reflect.ownKeys(heir), [])
})

test('the forms that tutorials use', () => {
  const cart = createCart()
  sinon.stub(cart, 'total', () => 7)
  sinon.stub(cart, 'add').callsThrough()
  assert.deepEqual([cart.total(), cart.add('a')], [7, 'added a'])
})

test('sinon.test verifies and restores after a return, a promise, a callback or a throw', async () => {
  const cart = createCart()
  const isStubbed = () => cart.add('a') === undefined
  const runnerContext = { fixture: 5 }
  assert.equal(
    sinon
      .test(function () {
        return this.stub(cart, 'add').returns(this.fixture)()
      })
      .call(runnerContext),
    5,
  )
  assert.equal(isStubbed(), false)

  await sinon.test(async function () {
    this.stub(cart, 'add')
    await new Promise((resolve) => setTimeout(resolve))
    assert.equal(isStubbed(), true)
  })()
  assert.equal(isStubbed(), false)

  const callingBack = sinon.test(function (done) {
    this.mock(cart).expects('add')
    setTimeout(done)
  })
  assert.equal(callingBack.length, 1)
  assert.match((await new Promise((resolve) => callingBack(resolve))).message, /never called/)

  const failing = sinon.test(async function () {
    this.mock(cart).expects('add')
    throw new RangeError('first')
  })
  await assert.rejects(failing(), RangeError)
  assert.equal(isStubbed(), false)
  assert.equal(
    sinon.test(
      function () {
        return this.clock.tick(5)
      },
      { useFakeTimers: true },
    )(),
    5,
  )
})

test('order holds across sandboxes, fakes and expectations', () => {
  const doubles = [sinon.spy(), sinon.createSandbox().stub(), sinon.fake.returns(1), sinon.mock()]
  for (const double of doubles) double()
  sinon.assert.callOrder(...doubles)
  assert.throws(() => sinon.assert.callOrder(...doubles.toReversed()), { name: 'AssertError' })
})

test('a fake yields just the values that it was given', async () => {
  const callback = sinon.spy()
  sinon.fake.yields(null, 1)(callback)
  await new Promise((resolve) => sinon.fake.yieldsAsync(2)((...values) => resolve(callback(...values))))
  assert.deepEqual(callback.args, [[null, 1], [2]])
})

test("Jest's and Vitest's asymmetric matchers work wherever match.* does", () => {
  const even = { asymmetricMatch: (value) => value % 2 === 0, toAsymmetricMatcher: () => 'Even' }
  const stub = sinon.stub()
  stub.withArgs({ ids: [even] }).returns('even')
  assert.deepEqual([stub({ ids: [2] }), stub({ ids: [3] })], ['even', undefined])
  const matchers = [
    match({ ids: [even] }),
    match.hasNested('ids[0]', even),
    match.has('ids', match.every(even).and(match.array)),
  ]
  for (const matcher of matchers)
    assert.deepEqual(
      stub.getCalls().map((call) => call.calledWith(matcher)),
      [true, false],
    )
  assert.throws(() => sinon.assert.calledWith(stub, even), /Even/)
})

test('built-ins that the doubles could be using can be stubbed', () => {
  const stubs = [
    [Array.prototype, 'push'],
    [Reflect, 'apply'],
    [Object, 'defineProperty'],
  ].map(([owner, name]) => sinon.spy(owner, name))
  const list = []
  list.push(1)
  sinon.restore()
  assert.deepEqual(stubs[0].thisValues, [[1]])
  assert.equal(Array.prototype.push.isSinonProxy, undefined)
})

test('a symbol key can be stubbed, and calls past the thousandth are recorded without their place', () => {
  const key = Symbol('key')
  const stub = sinon.stub({ [key]() {} }, key)
  for (let index = 0; index < 1001; index++) stub(index)
  assert.match(String(stub.getCall(999)), /^Symbol\(key\)\(999\) at .*doubles\.test\.mjs/)
  assert.equal(String(stub.lastCall), 'Symbol(key)(1000)')
})

test('a sandbox warns once past its leakThreshold', (t) => {
  const warn = t.mock.method(process, 'emitWarning', () => {})
  const sandbox = sinon.createSandbox()
  sandbox.leakThreshold = 2
  const counts = [1, 2, 3, 4].map(() => (sandbox.spy(), warn.mock.callCount()))
  assert.deepEqual(counts, [0, 0, 1, 1])
  assert.equal(sandbox.getFakes().length, 4)
})

test('the fake server needs no DOM, matches a query, and lets a failing responder fail the test', () => {
  const context = {}
  const sandbox = sinon.createSandbox({ useFakeServer: true, injectInto: context, properties: ['server', 'requests'] })
  const [found, refused] = ['/search?q=1', '/other'].map((url) => {
    const xhr = new XMLHttpRequest()
    xhr.open('GET', url)
    xhr.send()
    return xhr
  })
  const progress = sinon.spy()
  found.upload.onprogress = progress
  found.uploadProgress({ loaded: 1, total: 4 })
  sinon.assert.calledWithMatch(progress, { loaded: 1, total: 4 })
  context.server.respondWith('*', () => assert.fail('unexpected'))
  context.server.respondWith('/search?q=1', 'found')
  assert.throws(() => context.server.respond(), /unexpected/)
  assert.deepEqual([found.responseText, refused.readyState, context.requests.length], ['found', 1, 2])
  sandbox.restore()
  assert.equal('XMLHttpRequest' in globalThis, false)
})
