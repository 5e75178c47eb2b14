// Each scenario runs on mockloom and on Sinon. What it returns or throws must be the same.
const host = () => ({
  m(a, b) {
    return `real ${a} ${b}`
  },
  n() {},
  data: 1,
})
const accessors = () => ({
  held: 1,
  get p() {
    return this.held
  },
  set p(value) {
    this.held = value
  },
  get only() {
    return 1
  },
  set sink(value) {},
})
const locked = (descriptor) => Object.defineProperty({}, 'm', { value() {}, ...descriptor })
const esModule = (members) => Object.seal({ ...members, [Symbol.toStringTag]: 'Module' })
const key = Symbol('key')
const tap = (value, use) => (use(value), value)
const attempt = (action) => {
  try {
    return action()
  } catch (error) {
    return `${error?.name}: ${error?.message}`
  }
}
const called = (double, ...calls) => tap(double, () => calls.forEach((args) => attempt(() => double(...args))))
const shape = (object, name) => {
  const found = Object.getOwnPropertyDescriptor(object, name)
  return (
    found &&
    Object.entries(found)
      .map(
        ([field, value]) =>
          `${field} ${value?.isSinonProxy ? 'double' : typeof value === 'function' ? 'function' : value}`,
      )
      .join()
  )
}
const identity = (double) => [double.name, double.length, double.displayName, String(double), Object.keys(double)]
class Base {
  static make() {}
  inherited() {
    return 'base'
  }
  get size() {
    return 1
  }
}
class Child extends Base {
  constructor(a) {
    super()
    this.a = a
  }
  own() {}
}

/** Both libraries refuse these with the same opening words, and ours go on with advice. */
export const refusals = [
  (s) => s.stub(host(), null),
  (s) => s.spy(accessors(), 'only', ['set']),
  (s) => s.spy(host(), 'data', ['get']),
  (s) => s.replace(locked({ configurable: true }), 'm', () => {}),

  (s) => s.stub(host(), 'missing'),
  (s) => s.stub(host(), key),
  (s) => s.spy(host(), 'missing'),
  (s) => s.spy(host(), 'data'),
  (s) => s.spy(accessors(), 'p'),
  (s) => s.mock(host()).expects('missing'),
  (s) => s.mock(host()).expects('data'),
  (s) => s.stub(Object.freeze(host()), 'm'),
  (s) => s.spy(Object.freeze(host()), 'm'),
  (s) => s.stub(Object.freeze(new Child()), 'own'),
  (s) => s.stub(Object.freeze(host()), 'data'),
  (s) => s.stub(locked({}), 'm'),
  (s) => s.spy(locked({}), 'm'),
  (s) => s.stub(esModule(host()), 'm'),
  (s) => s.stub(esModule(host())),
  (s) => s.spy(esModule(host()), 'm'),
  (s) =>
    s.stub(
      tap(host(), (o) => s.stub(o, 'm')),
      'm',
    ),
  (s) =>
    s.spy(
      tap(host(), (o) => s.stub(o, 'm')),
      'm',
    ),
  (s) =>
    s.stub(
      tap(host(), (o) => s.spy(o, 'm')),
      'm',
    ),
  (s) => s.stub({ m: s.spy() }, 'm'),
  (s) => s.stub({ m: s.stub() }, 'm'),
  (s) => s.stub({ m: s.fake() }, 'm'),
  (s) => s.stub(Object.create(tap(host(), (o) => s.stub(o, 'm'))), 'm'),
  (s) =>
    s.stub(
      tap(host(), (o) => s.mock(o).expects('m')),
      'm',
    ),
  (s) => s.mock(tap(host(), (o) => s.stub(o, 'm'))).expects('m'),
  (s) => s.stub(tap(host(), (o) => s.stub(o, 'n'))),
  (s) => s.replace(host(), 'missing', 1),
  (s) => s.replace(Object.freeze(host()), 'data', 2),
]

export const scenarios = {
  'making doubles': [
    (s) => identity(s.spy()),
    (s) => identity(s.spy(function named(_a, _b) {})),
    (s) => identity(s.spy((_a) => {})),
    (s) => identity(s.spy(host(), 'm')),
    (s) => identity(s.spy({ alias: function real() {} }, 'alias')),
    (s) => identity(s.stub({ alias: function real() {} }, 'alias')),
    (s) => identity(s.stub([() => {}], 0)),
    (s) => identity(s.stub()),
    (s) => identity(s.stub(host(), 'data')),
    (s) => identity(s.stub(accessors(), 'p')),
    (s) => identity(s.stub(host(), 'm').withArgs(1)),
    (s) => identity(s.spy(host(), 'm').withArgs(1)),
    (s) => identity(s.stub().named('x')),
    (s) => identity(s.stub().named('x').withArgs(1)),
    (s) => identity(s.fake()),
    (s) => identity(s.fake(function named(_a) {})),
    (s) => identity(s.fake.returns(1)),
    (s) => identity(s.fake.yields(1)),
    (s) => identity(s.fake().named('x')),
    (s) => identity(s.mock()),
    (s) => identity(s.mock('x')),
    (s) => identity(s.expectation.create('x')),
    (s) => identity(s.expectation.create()),
    (s) => identity(tap(host(), (o) => s.mock(o).expects('m')).m).toSpliced(3, 1),
    (s) => s.spy(Object.defineProperty(() => {}, 'length', { value: 14 })).length,
    (s) => identity(s.spy(Object.assign(function f() {}, { extra: 1, displayName: 'shown' }))),
    (s) => identity(s.stub({ m: Object.assign(() => {}, { extra: 1, returns: 2, [key]: 4 }) }, 'm')),
    (s) => [
      s.spy({ Base }, 'Base').make === Base.make,
      s.stub({ Base }, 'Base').make === Base.make,
      s.spy(Base).make === Base.make,
      s.fake(Base).make === Base.make,
      s.spy({ Child }, 'Child').make === Base.make,
    ],
    (s) => [
      s.spy(Base).prototype === Base.prototype,
      s.stub({ Base }, 'Base').prototype === Base.prototype,
      s.fake(Base).prototype === Base.prototype,
      typeof s.spy(() => {}).prototype,
      typeof s.stub(host(), 'm').prototype,
    ],
    (s) => s.stub({ m: Object.assign(() => {}, { [key]: 4 }) }, 'm')[key],
    (s) => shape(s.spy({ m: Object.assign(() => {}, { extra: 1 }) }, 'm'), 'extra'),
    (s) =>
      shape(s.stub({ m: Object.defineProperty(() => {}, 'extra', { get: () => 1, enumerable: true }) }, 'm'), 'extra'),
    (s) =>
      [
        new (s.spy(Child))(1),
        new (s.fake(Child))(1),
        new (s.stub({ Child }, 'Child'))(1),
        new (s.spy())(),
        new (s.stub().returns(1))(),
        new (s.stub().returns({ a: 1 }))(),
      ].map((made) => [made instanceof Child, { ...made }]),
    (s) =>
      new (class extends s.spy(Child) {
        extra() {}
      })(1).extra === undefined,
    (s) =>
      new (class extends s.stub() {
        extra() {}
      })(1).extra === undefined,
    (s) => [
      tap(s.spy(Child), (C) => new C()).calledWithNew(),
      tap(
        s.spy(() => {}),
        (f) => attempt(() => new f()),
      ).exceptions[0]?.name,
    ],
    (s) =>
      tap(
        s.spy(function () {}),
        (f) => f.call(Object.create(f.prototype)),
      ).calledWithNew(),
    (s) => new (s.stub({ Child }, 'Child').callThroughWithNew())(3).a,
    (s) => s.stub({ Child }, 'Child').callThroughWithNew()(3).a,
    (s) => new (s.stub({ Child }, 'Child').callThrough())(3).a,
    (s) => s.stub().callThrough()(),
    (s) => s.stub().callThroughWithNew()(),
    (s) => s.stub(null, 'm'),
    (s) => s.stub(undefined, 'm'),
    (s) => s.stub(host(), undefined).m.isSinonProxy,
    (s) => s.stub({}),
    (s) => s.spy({}),
    (s) => s.stub({ a: 1 }),
    (s) => s.stub(() => {}),
    (s) =>
      s.stub(
        class {
          static a() {}
        },
      ).a.isSinonProxy,
    (s) => s.stub([]).push.isSinonProxy,
    (s) => Object.keys(s.stub(new Child())).concat(Object.getOwnPropertyNames(s.stub(new Child()))),
    (s) => Object.getOwnPropertyNames(s.spy(new Child())),
    (s) => Object.getOwnPropertyNames(s.restoreObject(s.stub(new Child()))),
    (s) => s.stub(Object.assign(accessors(), { m() {} })).p,
    (s) => s.restoreObject(host()),
    (s) => s.restoreObject(),
    (s) => s.fake(1),
    (s) => s.fake(undefined),
    (s) => s.stub(locked({ writable: true }), 'm').isSinonProxy,
    (s) => s.stub(locked({ configurable: true }), 'm').isSinonProxy,
    (s) => s.spy(locked({ writable: true }), 'm').isSinonProxy,
    (s) => s.spy(locked({ configurable: true }), 'm').isSinonProxy,
    (s) => s.stub(Object.seal(host()), 'm').isSinonProxy,
    (s) => s.stub(Object.create(Object.freeze(host())), 'm').isSinonProxy,
    (s) => s.spy(Object.create(Object.freeze(host())), 'm').isSinonProxy,
    (s) => s.stub({ m: undefined }, 'm').isSinonProxy,
    (s) => s.stub({ m: Object.assign(() => {}, { restore() {} }) }, 'm').isSinonProxy,
    (s) => s.spy(s.spy()).isSinonProxy,
    (s) => identity(s.spy(s.stub())),
    (s) =>
      [
        s.spy().restore,
        s.stub().restore,
        s.fake().restore,
        s.stub().wrappedMethod,
        s.spy(host(), 'm').restore.sinon,
      ].map((x) => typeof x),
    (s) =>
      [s.spy().returns, s.spy().reset, s.fake().withArgs, s.fake().returns, s.fake().yield, s.stub().once].map(
        (x) => typeof x,
      ),
    (s) => [
      s.spy() instanceof Function,
      Object.prototype.toString.call(s.stub({ async m() {} }, 'm')),
      s.spy().constructor.name,
    ],
  ],
  'stub instances': [
    (s) => Object.getOwnPropertyNames(s.createStubInstance(Child)),
    (s) => [
      s.createStubInstance(Child) instanceof Child,
      s.createStubInstance(Child).size,
      shape(s.createStubInstance(Child), 'own'),
    ],
    (s) => s.createStubInstance(Child, { own: 3 }).own(),
    (s) => s.createStubInstance(Child, { own: s.stub().returns(4) }).own(),
    (s) => typeof s.createStubInstance(Child, { own: s.fake() }).own(),
    (s) => typeof s.createStubInstance(Child, { own: s.spy() }).own(),
    (s) => s.createStubInstance(Child, { nothing: 3 }),
    (s) => s.createStubInstance({}),
    (s) => s.createStubInstance(class {}),
    (s) => tap(s.createStubInstance(Child), () => s.restore()).inherited(),
    (s) => tap(s.createStubInstance(Child), (c) => (c.own(), s.resetHistory())).own.callCount,
  ],
  'properties and accessors': [
    (s) => tap(host(), (o) => s.stub(o, 'data')).data,
    (s) =>
      shape(
        tap(host(), (o) => s.stub(o, 'data').value(2)),
        'data',
      ),
    (s) =>
      shape(
        tap(host(), (o) => s.stub(o, 'm').value(2)),
        'm',
      ),
    (s) =>
      shape(
        tap(host(), (o) => s.stub(o, 'data').get(() => 2)),
        'data',
      ),
    (s) =>
      shape(
        tap(host(), (o) => s.stub(o, 'data').set(() => 2)),
        'data',
      ),
    (s) =>
      shape(
        tap(accessors(), (o) => s.stub(o, 'p').value(2)),
        'p',
      ),
    (s) =>
      shape(
        tap(accessors(), (o) => s.stub(o, 'p').get(() => 2)),
        'p',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.stub(o, 'size').get(() => 2)),
        'size',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.stub(o, 'size').value(2)),
        'size',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.stub(o, 'size').value(2).restore()),
        'size',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.stub(o, 'own')),
        'own',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.stub(o, 'own').value(1).restore()),
        'own',
      ),
    (s) =>
      shape(
        tap(locked({ configurable: true }), (o) => s.stub(o, 'm')),
        'm',
      ),
    (s) =>
      shape(
        tap(locked({ value: 1, configurable: true }), (o) => s.stub(o, 'm').value(2)),
        'm',
      ),
    (s) =>
      shape(
        tap(locked({ value: 1, writable: true, enumerable: true }), (o) => s.stub(o, 'm').value(2)),
        'm',
      ),
    (s) =>
      shape(
        tap(
          {
            get m() {
              return () => 1
            },
          },
          (o) => s.stub(o, 'm'),
        ),
        'm',
      ),
    (s) =>
      tap(accessors(), (o) =>
        s
          .stub(o, 'p')
          .get(() => 5)
          .set(() => {}),
      ).p,
    (s) => Object.keys(s.spy(accessors(), 'p', ['get', 'set'])),
    (s) => identity(s.spy(accessors(), 'p', ['get']).get),
    (s) => {
      const o = accessors()
      const spied = s.spy(o, 'p', ['get', 'set'])
      o.p = 4
      return [o.p, spied.get.callCount, spied.set.args, typeof spied.restore, typeof spied.get.restore]
    },
    (s) =>
      shape(
        tap(accessors(), (o) => s.spy(o, 'p', ['get']).get.restore()),
        'p',
      ),
    (s) =>
      shape(
        tap(accessors(), (o) => (s.spy(o, 'p', ['get', 'set']), s.restore())),
        'p',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.spy(o, 'size', ['get'])),
        'size',
      ),
    (s) =>
      tap(host(), (o) => {
        const stub = s.stub(o, 'm')
        o.m = 5
        stub.restore()
      }).m.name,
    (s) =>
      tap(host(), (o) => {
        const stub = s.stub(o, 'm')
        stub.restore()
        o.m = 5
        stub.restore()
      }).m.name,
    (s) =>
      tap(host(), (o) => {
        s.stub(o, 'm').restore()
        o.m = 5
        s.restore()
      }).m.name,
    (s) =>
      tap(host(), (o) => {
        s.stub(o, 'data').value(2)
        s.stub(o, 'data').value(3)
        s.restore()
      }).data,
    (s) => s.stub(host(), 'm').restore(),
    (s) =>
      tap(host(), (o) => {
        s.stub(o, 'm').returns(1).restore()
      }).m(1),
    (s) => typeof s.stub(host(), 'm').withArgs(1).restore,
    (s) => typeof s.stub(host(), 'm').onCall(1).restore,
  ],
  replacing: [
    (s) =>
      s.replace(
        tap(host(), (o) => s.replace(o, 'data', 2)),
        'data',
        3,
      ),
    (s) => s.replace(host(), 'data', 2),
    (s) => s.replace(host(), 'data'),
    (s) => s.replace(host(), 'data', 'x'),
    (s) => s.replace(host(), 'data', 0),
    (s) => s.replace({ a: null }, 'a', {}),
    (s) => s.replace({ a: undefined }, 'a', 1),
    (s) => s.replace(accessors(), 'p', 2),
    (s) => s.replace(accessors(), 'sink', 2),
    (s) => s.replace(null, 'a', 2),
    (s) =>
      shape(
        tap(new Child(), (o) => s.replace(o, 'own', () => {})),
        'own',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => (s.replace(o, 'own', () => {}), s.restore())),
        'own',
      ),
    (s) => tap(accessors(), (o) => s.replace.usingAccessor(o, 'p', 2)).held,
    (s) => tap(accessors(), (o) => (s.replace.usingAccessor(o, 'p', 2), s.restore())).held,
    (s) => s.replace.usingAccessor(accessors(), 'p', 'x'),
    (s) => s.replace.usingAccessor(accessors(), 'p'),
    (s) => s.replace.usingAccessor(accessors(), 'missing', 1),
    (s) => s.replace.usingAccessor(host(), 'data', 2),
    (s) => tap(accessors(), (o) => s.replaceGetter(o, 'p', () => 7)).p,
    (s) =>
      shape(
        tap(accessors(), (o) => s.replaceGetter(o, 'p', () => 7)),
        'p',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => s.replaceGetter(o, 'size', () => 7)),
        'size',
      ),
    (s) =>
      shape(
        tap(new Child(), (o) => (s.replaceGetter(o, 'size', () => 7), s.restore())),
        'size',
      ),
    (s) => s.replaceGetter(accessors(), 'missing', () => 7),
    (s) => s.replaceGetter(accessors(), 'p', 7),
    (s) => s.replaceGetter(accessors(), 'sink', () => 7),
    (s) => s.replaceSetter(accessors(), 'missing', () => 7),
    (s) => s.replaceSetter(accessors(), 'p', 7),
    (s) => s.replaceSetter(accessors(), 'only', () => 7),
    (s) => tap(accessors(), (o) => (s.replaceGetter(o, 'p', () => 7), s.replaceSetter(o, 'p', () => {}))).p,
    (s) => tap(accessors(), (o) => (s.replaceGetter(o, 'p', () => 7), s.replaceGetter(o, 'p', () => 8))).p,
    (s) =>
      shape(
        tap({}, (o) => s.define(o, 'a', 1)),
        'a',
      ),
    (s) => s.define({}, 'a', 1),
    (s) => tap({}, (o) => (s.define(o, 'a', 1), s.restore())),
    (s) => s.define(host(), 'data', 1),
    (s) => s.define({ a: undefined }, 'a', 1),
    (s) => s.define(new Child(), 'own', 1),
    (s) => s.define({}, 'a'),
    (s) => s.define({}),
    (s) => tap({}, (o) => (s.define(o, 'a', 1), s.define(o, 'a', 2))),
    (s) => tap({}, (o) => (s.define(o, 'a', 1), s.replace(o, 'a', 2))),
  ],
  sandboxes: [
    (s) => s.restore(1),
    (s) => [s.restore(), s.reset(), s.resetHistory(), s.resetBehavior(), s.verify(), s.verifyAndRestore()],
    (s) => (s.spy(), s.restore(), s.getFakes().length),
    (s) => (s.spy(), s.reset(), s.getFakes().length),
    (s) =>
      [s.spy(), s.stub().returns(1), s.fake(), s.mock().atLeast(1).returns(2)].map(
        (f) => (f(), s.reset(), [f.callCount, f()]),
      ),
    (s) => tap(s.mock(host()).expects('m'), (e) => (e(), s.resetHistory())).callCount,
    (s) => {
      const o = accessors()
      const { get } = s.spy(o, 'p', ['get'])
      void o.p
      s.resetHistory()
      return get.callCount
    },
    (s) => Object.keys(s.inject({})),
    (s) => Object.keys(tap({}, (injectInto) => s.createSandbox({ injectInto }))),
    (s) =>
      Object.keys(
        tap({}, (injectInto) =>
          s.createSandbox({
            injectInto,
            properties: ['spy', 'sandbox', 'clock', 'match', 'assert', 'fake', 'nothing', 'replace'],
          }),
        ),
      ),
    (s) =>
      Object.keys(
        tap({}, (injectInto) =>
          s.createSandbox({ injectInto, properties: ['spy', 'clock'], useFakeTimers: true }).restore(),
        ),
      ),
    (s) => tap({ spy: 1 }, (injectInto) => s.createSandbox({ injectInto, properties: ['spy'] }).restore()),
    (s) => s.createSandbox({ properties: ['spy', 'stub'] }).args.length,
    (s) => tap({}, (injectInto) => s.createSandbox({ injectInto, properties: ['spy'] }).restoreContext()),
    (s) => [
      s.createSandbox().match === s.match,
      s.createSandbox({}).match === s.match,
      s.createSandbox().assert === s.assert,
    ],
    (s) => {
      const { stub, restore, fake } = s.createSandbox()
      const o = host()
      stub(o, 'm')
      fake()
      restore()
      return o.m(1)
    },
    (s) => (s.mock(host()).expects('m'), s.mock(host()).expects('n'), s.verify()),
    (s) => (s.mock('alone'), s.verify()),
    (s) => {
      const o = host()
      s.mock(o).expects('m')
      return [attempt(() => s.verifyAndRestore()), o.m(1), s.getFakes().length]
    },
    (s) =>
      s
        .createSandbox({ assertOptions: { shouldLimitAssertionLogs: true, assertionLogLimit: 10 } })
        .assert.called(s.spy()),
    (s) =>
      s
        .createSandbox({ assertOptions: { shouldLimitAssertionLogs: true, assertionLogLimit: 'x' } })
        .assert.called(s.spy()),
    (s) => {
      const box = s.createSandbox()
      const a = box.spy()
      const b = box.spy()
      a()
      s.spy()()
      b()
      return a.calledImmediatelyBefore(b)
    },
    (s) => {
      s.addBehavior('returnsTwice', (fake, n) => fake.returns(n * 2))
      return [s.stub().returnsTwice(2)(), s.stub().onCall(0).returnsTwice(3)(), s.stub().withArgs(1).returnsTwice(4)(1)]
    },
  ],
  clocks: [
    (s) => s.useFakeTimers().now,
    (s) => [s.useFakeTimers(5).now, Date.now(), s.clock.now],
    (s) => s.useFakeTimers(new Date(7)).now,
    (s) => s.useFakeTimers({ now: 9, toFake: ['Date'] }).methods,
    (s) => s.useFakeTimers().methods,
    (s) => s.useFakeTimers({}).methods,
    (s) => s.useFakeTimers('x'),
    (s) => s.useFakeTimers(null),
    (s) => s.useFakeTimers(1, 'Date').methods,
    (s) => (s.useFakeTimers(), s.useFakeTimers()),
    (s) => {
      const clock = s.useFakeTimers()
      const f = s.spy()
      setTimeout(f, 10)
      clock.tick(10)
      return f.callCount
    },
    (s) => {
      const real = Date
      s.useFakeTimers().restore()
      s.restore()
      return Date === real
    },
    (s) => {
      const real = Date
      s.useFakeTimers().restore()
      s.useFakeTimers()
      s.restore()
      return Date === real
    },
    (s) => {
      const clock = s.useFakeTimers(5)
      setTimeout(() => {}, 1)
      clock.tick(0)
      s.reset()
      return [clock.countTimers(), clock.now]
    },
    (s) => {
      const clock = s.useFakeTimers(5)
      clock.tick(3)
      s.resetHistory()
      return clock.now
    },
    (s) => {
      const global = { Date, setTimeout, clearTimeout, setInterval, clearInterval }
      s.useFakeTimers({ global, now: 3 })
      return [global.Date.now(), Date.now() > 3]
    },
    (s) => tap(s.createSandbox({ useFakeTimers: { now: 4 } }), (box) => box.restore()).clock.now,
    (s) => (s.useFakeTimers(), [Object.keys(s.timers), s.timers.Date.now() > 0]),
    (s) => (s.useFakeTimers(), Object.keys(s.inject({}))),
  ],
  behaviours: [
    (s) => s.stub().returnsArg('x'),
    (s) => s.stub().returnsArg(2)(1),
    (s) => s.stub().throwsArg(),
    (s) => s.stub().throwsArg(2)(1),
    (s) => s.stub().resolvesArg(),
    (s) => s.stub().resolvesArg(2)(1),
    (s) => s.stub().callsArg(),
    (s) => s.stub().callsArgOnWithAsync('x'),
    (s) => s.stub().callsArg(2)(1),
    (s) => s.stub().callsArg(0)(1),
    (s) =>
      s.stub().callsArg(-1)(
        () => 1,
        () => 2,
      ),
    (s) => s.stub().callsArg(0)(() => 7),
    (s) => s.stub().yields()(() => 7),
    (s) => s.stub().yields()(),
    (s) => s.stub().yields()(1, 'a', {}, null),
    (s) => s.stub(host(), 'm').yieldsRight()(1),
    (s) => s.stub(host(), 'm').withArgs(1).yields().parent(1),
    (s) => s.stub().yieldsTo('ok')(1, {}),
    (s) => s.stub().yieldsTo(key)(),
    (s) => s.stub().yieldsAsync()(),
    (s) => s.stub().throws()(),
    (s) => s.stub().throws('Named')(),
    (s) => s.stub().throws('Named', 'text')(),
    (s) => s.stub().throws('')(),
    (s) => s.stub().throws(() => new RangeError('made'))(),
    (s) => s.stub().throws(0)(),
    (s) => s.stub().throws(5)(),
    (s) => s.stub().rejects()(),
    (s) => s.stub().rejects('Named')(),
    (s) => s.stub().rejects('Named', 'text')(),
    (s) => s.stub().rejects(0)(),
    (s) => s.stub().rejects(function f() {})(),
    (s) => {
      const f = s.stub().throws('A')
      called(f, [], [])
      return f.exceptions[0] === f.exceptions[1]
    },
    (s) => {
      const f = s.stub().throws()
      called(f, [], [])
      return f.exceptions[0] === f.exceptions[1]
    },
    (s) => {
      const f = s.stub().throws(() => ({}))
      called(f, [], [])
      return f.exceptions[0] === f.exceptions[1]
    },
    (s) => s.stub().callsFake()(),
    (s) => s.stub().onCall(0).withArgs(1),
    (s) => {
      const f = s.stub()
      return [
        f.returns(1) === f,
        f.onCall(0).returns(1) === f,
        f.onCall(0) === f.onFirstCall(),
        f.onCall(0).stub === f,
        f.withArgs(1) === f.withArgs(1),
        f.withArgs({}) === f.withArgs({}),
        f.withArgs(s.match(1)) === f.withArgs(s.match(1)),
        f.withArgs(s.match.any) === f.withArgs(1),
        f.reset(),
        f.resetBehavior(),
        f.resetHistory() === f,
      ]
    },
    (s) => {
      const f = s.spy(() => f.resetHistory())
      f()
    },
    (s) => s.fake.throws('text')(),
    (s) => s.fake.throws({ a: 1 })(),
    (s) => s.fake.rejects('text')(),
    (s) => s.fake.rejects({ a: 1 })(),
    (s) => s.fake.resolves(1)(),
    (s) => s.fake.yields(1)(),
    (s) => s.fake.yields(1)((x) => x),
    (s) => s.fake.yieldsAsync(1)(() => {}, 2),
    (s) => {
      const f = called(s.fake(), [1, 2, Math.abs])
      return [f.firstArg, f.lastArg, f.callback, called(f, []).firstArg, f.callback, f.resetHistory() === f, f.lastArg]
    },
    (s) => {
      const f = called(s.spy(), [1, 2, Math.abs])
      return [f.firstArg, f.lastArg, f.callback]
    },
    async (s) => {
      const order = []
      s.stub().yieldsAsync()(() => order.push('callback'))
      order.push('after')
      await new Promise(setImmediate)
      return order
    },
    async (s) => {
      const f = s.spy()
      s.useFakeTimers()
      s.stub().yieldsAsync()(f)
      s.fake.yieldsAsync()(f)
      await new Promise(s.timers.setImmediate)
      return f.callCount
    },
    (s) => {
      const p = s.promise()
      return [p.status, p.resolve(1) === p, p.status, p.resolvedValue, attempt(() => p.reject(2)), Object.keys(p)]
    },
    async (s) => {
      const p = s.promise()
      const done = p.reject(1)
      return [done === p, await done, p.status, p.rejectedValue, attempt(() => p.resolve()), await p.catch((x) => x)]
    },
    async (s) => {
      const p = s.promise((resolve) => resolve(3))
      return [p.status, await p, p.status, p.resolvedValue, typeof p.resolve]
    },
  ],
  'calling back': [
    ...[
      'yield',
      'yieldOn',
      'yieldTo',
      'yieldToOn',
      'callArg',
      'callArgOn',
      'callArgWith',
      'callArgOnWith',
      'throwArg',
      'invokeCallback',
    ].map((name) =>
      Object.assign(
        (s) => [
          attempt(() => s.spy()[name](0)),
          attempt(() => called(s.spy(), [])[name](0)),
          attempt(() => called(s.spy(), [1, {}])[name](0)),
          attempt(() => called(s.spy(), [() => 1, { 0: () => 2 }])[name](0)),
        ],
        { toString: () => name },
      ),
    ),
    (s) => called(s.spy(), [1]).throwArg(1),
    (s) => called(s.spy(), [1]).throwArg(2),
    (s) => called(s.spy(), [1]).yieldTo(key),
  ],
  wording: [
    ...['%n', '%c', '%C', '%t', '%*', '%1 %2 %3 %0', '%D', '%x %%'].map((format) =>
      Object.assign(
        (s) => [
          s.spy().printf(format, 'a', { b: 1 }),
          called(s.spy(), ['a', { b: 2 }], [1]).printf(format, 'a', { b: 1 }),
        ],
        { toString: () => format },
      ),
    ),
    (s) => [0, 1, 2, 3, 4].map((count) => called(s.spy(), ...Array(count).fill([])).printf('%c')),
    (s) => called(s.spy(), [{ text: 'x'.repeat(80), b: 1 }], [1], [2]).printf('%C'),
    (s) => called(s.spy(), ['a', '', 'b"c', undefined, 1]).printf('%D', 'b', '', 'b"c', null),
    (s) => called(s.spy(), ['a', 1, 'x']).printf('%D', s.match.string, s.match.string, s.match('y'), s.match.any),
    (s) =>
      called(s.spy(), [{ text: 'x'.repeat(80), b: 1, c: [1] }]).printf('%D', { text: 'x'.repeat(80), b: 2, c: [1] }),
    (s) => called(s.spy(), ['a\nb', s.spy(), () => {}, new Map([[1, 2]])]).printf('%D', 'a\nc', s.spy(), Math.abs),
    (s) => called(s.spy(), []).printf('%D', 1, 'a', 0, false, ''),
    (s) => called(s.spy(), [0, false, null]).printf('%D'),
    (s) => s.spy().printf('%*', s.spy(), s.stub(host(), 'm'), s.match.any, [s.match(1)]),
    (s) => s.spy().printf(),
    (s) => {
      const f = s.spy()
      f.formatters.z = (spy, args) => spy.callCount + args[0]
      return s.stub().printf('%z', 2)
    },
    (s) => String(called(s.stub().returns('r'), [1, 'a']).firstCall),
    (s) => String(called(s.stub().throws('A', 'text'), []).firstCall),
    (s) => String(called(s.stub().throws(5), []).firstCall),
    (s) => String(tap({ viaThis: s.spy() }, (o) => o.viaThis()).viaThis),
    (s) => typeof called(s.spy(), []).firstCall.stack,
    (s) => s.assert.called(),
    (s) => s.assert.called(() => {}),
    (s) => s.assert.called({}),
    (s) => s.assert.called(s.spy(), 1),
    (s) => s.assert.calledOnce(s.spy(), 1, 2),
    (s) => s.assert.calledWithNew(s.spy(), 1),
    (s) => s.assert.callCount(s.spy(), 2),
    (s) => s.assert.callCount(s.spy(), '2'),
    (s) => s.assert.callCount(s.spy()),
    (s) => s.assert.callOrder(s.spy().named('a'), called(s.spy().named('b'), [])),
    (s) => s.assert.callOrder(...[called(s.spy().named('a'), []), called(s.spy().named('b'), [])].reverse()),
    (s) => s.assert.callOrder(s.spy()),
    (s) => s.assert.callOrder(),
    (s) => s.assert.callOrder([called(s.spy(), [])]),
    (s) => {
      const f = called(s.spy(), [])
      s.assert.callOrder(f, f)
    },
    (s) => s.assert.calledWith(called(s.spy(), [1]).firstCall, 2),
    (s) => s.assert.calledWith(called(s.spy(), [1], [3]).firstCall, 3),
    (s) => s.assert.calledOnce(called(s.spy(), [1]).firstCall),
    (s) => s.assert.called(called(s.spy(), [1]).firstCall),
    (s) => s.assert.calledWith(s.spy().firstCall, 2),
    (s) => s.assert.match({ a: 1 }, { a: 2 }),
    (s) => s.assert.match('abc', 'b'),
    (s) => s.assert.match('abc', s.match.number),
    (s) => s.assert.fail('text'),
    (s) => s.assert.fail(),
    (s) => Object.keys(s.assert.expose({})),
    (s) => Object.keys(s.assert.expose({}, { prefix: '', includeFail: false })),
    (s) => s.assert.expose(),
    (s) => s.assert.expose({}, { prefix: 'must' }).mustCalled(s.spy()),
    (s) => {
      const said = []
      const { assert } = s.createSandbox()
      assert.fail = (m) => said.push(m)
      assert.pass = (m) => said.push(m)
      assert.called(s.spy())
      assert.notCalled(s.spy())
      assert.match(1, 1)
      assert.callCount(s.spy(), 0)
      return said
    },
    (s) => {
      const said = []
      const target = s.assert.expose({ fail: (m) => said.push(m) }, { includeFail: false })
      target.assertCalled(s.spy())
      return said
    },
    (s) => {
      const { called } = s.assert
      called(s.spy())
    },
    (s) =>
      Object.keys(s.assert)
        .slice(6)
        .map((name) =>
          attempt(() =>
            s.assert[name](
              called(s.spy(), [1], [2]),
              ...(/With(?!New)|On$/.test(name) ? [name.startsWith('never') ? 1 : 3] : []),
            ),
          ),
        ),
    (s) =>
      Object.keys(s.assert)
        .slice(6)
        .map((name) => attempt(() => s.assert[name](s.spy()))),
  ],
  mocks: [
    (s) => s.mock(host()).expects(),
    (s) => typeof s.mock(null).expects,
    (s) => s.mock(host()).verify(),
    (s) => s.mock().atLeast('x'),
    (s) => s.mock().atMost(),
    (s) => s.mock().exactly('x'),
    (s) => s.mock().verify(),
    (s) => called(s.mock(), []).verify(),
    (s) => s.mock().never()(),
    (s) => called(s.mock('x'), [])(),
    (s) => s.mock().withArgs(1)(),
    (s) => s.mock().withArgs(1, 'b')(1),
    (s) => s.mock().withArgs(1)(2, 'a'),
    (s) => s.mock().withArgs(s.match.string)(2),
    (s) => s.mock().withExactArgs(1)(1, 2),
    (s) => s.mock().withExactArgs()(1),
    (s) => s.mock().withArgs()(),
    (s) => s.mock().on({ a: 1 }).call({ b: 1 }),
    (s) =>
      [
        (e) => e.never(),
        (e) => e.atLeast(2),
        (e) => e.atMost(3),
        (e) => e.atLeast(1).atMost(4),
        (e) => e.atLeast(0),
        (e) => e.atMost(2).atLeast(1),
        (e) => e.twice().atLeast(1),
        (e) => e.withArgs(1, 'a'),
        (e) => e.withExactArgs(1),
        (e) => e.withExactArgs(),
        (e) => e.withArgs(),
        (e) => called(e, []),
      ].map((use) => String(use(s.mock('x')))),
    (s) => {
      const o = host()
      const mock = s.mock(o)
      mock.expects('m').withArgs(1)
      mock.expects('m').withArgs(2)
      o.m(1)
      return [attempt(() => o.m(3, 'a')), attempt(() => mock.verify()), o.m(1)]
    },
    (s) => {
      const o = host()
      const mock = s.mock(o)
      mock.expects('m')
      mock.expects('n')
      o.m()
      mock.verify()
    },
    (s) => {
      const o = host()
      const mock = s.mock(o)
      mock.expects('m')
      o.m()
      return [attempt(() => o.m()), attempt(() => mock.verify())]
    },
    (s) => {
      const o = host()
      s.mock(o).expects('m').callThrough()
      return o.m(1, 2)
    },
    (s) => {
      const o = host()
      const e = s.mock(o).expects('m')
      return [typeof e.restore, typeof o.m.restore, o.m.isSinonProxy, o.m.callCount]
    },
    (s) => {
      const e = s.mock()
      const said = []
      const { pass } = s.assert
      s.assert.pass = (m) => said.push(m)
      e()
      e.verify()
      s.assert.pass = pass
      return said
    },
    (s) => s.expectation.fail('text'),
  ],
}
