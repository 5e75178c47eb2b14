// Each scenario runs on mockloom and on Sinon. What it returns or throws must be the same.
class A {
  x = 1
}
const sy = Symbol('s')
const P = Promise.resolve()
const cy = () => {
  const cycle = {}
  cycle.o = cycle
  return cycle
}

const vocabulary = [
  (m) => m(),
  (m) => m(null),
  (m) => m(1),
  (m) => m(true),
  (m) => m('a"b'),
  (m) => m(/a/g),
  (m) => m(sy),
  (m) => m(1n),
  (m) => m([1, 'a', [2]]),
  (m) => m(new Date(0)),
  (m) => m(new Map([[1, 2]])),
  (m) => m({ a: 1, b: 'x', c: { d: 1 }, e: m.any, f: null, [sy]: 2, g: [1, 2] }),
  (m) => m({ test() {} }),
  (m) => m({ test: function foo() {} }),
  (m) => m(m.any),
  (m) => m(function foo() {}),
  (m) => m(() => 1),
  (m) => m(() => 1, 'msg'),
  (m) => m(1, 'msg'),
  (m) => m({ a: 1 }, 'msg'),
  (m) => m('a', 'msg'),
  (m) => m(1, 2),
  (m) => m(1, 'a', 3),
  (m) => m(new A()),
  (m) => m(new Error('x')),
  (m) => m.same('a'),
  (m) => m.same({}),
  (m) => m.same(sy),
  (m) => m.same(NaN).test(NaN),
  (m) => m.in([1, 'a', {}]),
  (m) => m.in(1),
  (m) => m.in([{}]).test({}),
  (m) => m.in([NaN]).test(NaN),
  (m) => m.typeOf(1),
  (m) => m.typeOf('x'),
  (m) => m.func.test(async () => {}),
  (m) => m.func.test(function* () {}),
  (m) => m.object.test(new A()),
  (m) => m.number.test(new Number(1)),
  (m) => m.typeOf('null').test(null),
  (m) => m.instanceOf(A),
  (m) => m.instanceOf(1),
  (m) => m.instanceOf({}),
  (m) => m.instanceOf({ [Symbol.hasInstance]() {} }),
  (m) => m.instanceOf(class {}),
  (m) => m.has(1),
  (m) => m.has('a'),
  (m) => m.has('a', undefined),
  (m) => m.has('a', { b: 1 }),
  (m) => m.has('a', 'x'),
  (m) => m.has('a').test({ a: undefined }),
  (m) => m.has('length').test(''),
  (m) => m.has('a').test(Object.assign(() => {}, { a: undefined })),
  (m) => m.hasOwn('a', 1),
  (m) => m.hasOwn('a').test(Object.assign(Object.create(null), { a: 1 })),
  (m) => m.hasOwn('length').test('a'),
  (m) => m.hasNested('a.b[0]', 1),
  (m) => m.hasNested(1),
  (m) => m.hasNested('a.b').test({ a: { b: undefined } }),
  (m) => m.hasNested('a.b').test({ 'a.b': 1 }),
  (m) => m.hasNested('a["b.c"]').test({ a: { 'b.c': 1 } }),
  (m) => m.every(1),
  (m) => m.some(1),
  (m) => m.every(m.any),
  (m) => m.some(m.any),
  (m) => m.every(m.number).test({ a: 1 }),
  (m) => m.every(m.number).test(new Set([1])),
  (m) => m.every(m.array).test(new Map([[1, 2]])),
  (m) => m.every(m.any).test('ab'),
  (m) => m.every(m.any).test(new Uint8Array(1)),
  (m) => m.some(m.any).test({}),
  (m) => m.some(m.any).test(1),
  (m) => m.some(m.number).test(new Map([['a', 2]])),
  (m) => m.array.deepEquals([1, 'a', {}, [1, 2]]),
  (m) => m.array.deepEquals([{ a: 1 }]).test([{ a: 1 }]),
  (m) => m.array.startsWith([1, 'a']),
  (m) => m.array.startsWith([{}]).test([{}]),
  (m) => m.array.endsWith([1]),
  (m) => m.array.endsWith([{}]).test([{}]),
  (m) => m.array.contains([1]),
  (m) => m.array.contains([{}]).test([{}]),
  (m) => m.array.contains([m.any]).test([1]),
  (m) =>
    m.map.deepEquals(
      new Map([
        ['a', 1],
        [2, 'b'],
      ]),
    ),
  (m) => m.map.contains(new Map([['a', {}]])),
  (m) => m.map.deepEquals(new Map([['a', {}]])).test(new Map([['a', {}]])),
  (m) => m.map.contains(new Map([['a', {}]])).test(new Map([['a', {}]])),
  (m) => m.set.deepEquals(new Set(['a', 1])),
  (m) => m.set.contains(new Set(['a', 1])),
  (m) => m.set.deepEquals(new Set([{}])).test(new Set([{}])),
  (m) => m.set.contains(new Set([{}])).test(new Set([{}])),
  (m) => m.any.or(),
  (m) => m.any.and(),
  (m) => m.any.or(1),
  (m) => m.any.and('a').or(m.bool),
  (m) => m.json({ a: 1 }),
  (m) => m.json(),
  (m) => m.json('a'),
  (m) => m.json({ a: 1 }).test('{"a":1,"b":2}'),
  (m) => m.json({ a: 1 }).test('{'),
  (m) => m(1).test('1'),
  (m) => m(true).test(1),
  (m) => m(null).test(undefined),
  (m) => m().test(undefined),
  (m) => m('').test('a'),
  (m) => m(/1/).test(1),
  (m) => m({}).test(1),
  (m) => m({}).test(null),
  (m) => m({ length: 1 }).test('a'),
  (m) => m({ a: undefined }).test({}),
  (m) => m({ a: { b: 1 } }).test({ a: { b: 1, c: 1 } }),
  (m) => m({ a: [{ b: 1 }] }).test({ a: [{ b: 1, c: 1 }] }),
  (m) => m({ a: 'x' }).test({ a: 'xy' }),
  (m) => m({ a: /x/ }).test({ a: 'x' }),
  (m) => m({ a: 1 }).test({ a: '1' }),
  (m) => m([1]).test([1, 2]),
  (m) => m([1]).test([1]),
  (m) => m({ [sy]: 1 }).test({}),
  (m) => m(() => 5).test(1),
  (m) => m({ test: () => 5 }).test(1),
  (m) => m(Object.create({ a: 1 })).test({}),
  (m) => m(NaN).test(NaN),
  (m) => m(1).test(sy),
]

const equalities = [
  (eq) => eq(0, -0),
  (eq) => eq(NaN, NaN),
  (eq) => eq(new A(), { x: 1 }),
  (eq) => eq(Object.create(null), {}),
  (eq) => eq(new Error('a'), new Error('a')),
  (eq) => eq(Promise.resolve(), P),
  (eq) => eq(new Number(1), 1),
  (eq) => eq(new Number(1), new Number(1)),
  (eq) => eq(new Number(1), new Number(2)),
  (eq) => eq(new String('a'), 'a'),
  (eq) => eq(new Boolean(1), new Boolean(0)),
  (eq) => eq(new Date(NaN), new Date(NaN)),
  (eq) => eq(Object.assign(new Date(1), { a: 1 }), new Date(1)),
  (eq) => eq(/a/g, /a/),
  (eq) => eq(Object.assign(/a/, { a: 1 }), /a/),
  (eq) => eq(new Array(1), [undefined]),
  (eq) => eq(new Array(2), []),
  (eq) => eq(Object.assign([], { a: 1 }), []),
  (eq) =>
    eq(
      (function () {
        return arguments
      })(1),
      [1],
    ),
  (eq) =>
    eq(
      [1],
      (function () {
        return arguments
      })(1),
    ),
  (eq) =>
    eq(
      { 0: 1, length: 1 },
      (function () {
        return arguments
      })(1),
    ),
  (eq) =>
    eq(
      { 0: 1 },
      (function () {
        return arguments
      })(1),
    ),
  (eq) =>
    eq(
      {},
      (function () {
        return arguments
      })(),
    ),
  (eq) => eq({ a: undefined }, {}),
  (eq) => eq({ a: undefined }, { b: undefined }),
  (eq) => eq({ [sy]: 1 }, {}),
  (eq) => eq({}, { [sy]: 1 }),
  (eq) => eq({ [sy]: 1 }, { [sy]: 2 }),
  (eq) => eq(Object.defineProperty({}, sy, { value: 1 }), {}),
  (eq) => eq({}, Object.defineProperty({}, sy, { value: 1 })),
  (eq) => eq(new Set([1, 2]), new Set([2, 1])),
  (eq) => eq(new Set([{}]), new Set([{}])),
  (eq, m) => eq(new Set([1]), new Set([m.any])),
  (eq) => eq(new Map([[1, {}]]), new Map([[1, {}]])),
  (eq) => eq(new Map([[{}, 1]]), new Map([[{}, 1]])),
  (eq) =>
    eq(
      new Map([
        [1, 1],
        [2, 2],
      ]),
      new Map([
        [2, 2],
        [1, 1],
      ]),
    ),
  (eq, m) => eq(new Map([[1, 1]]), new Map([[1, m.any]])),
  (eq) => eq(cy(), cy()),
  (eq) => eq(cy(), { o: cy() }),
  (eq) => eq(new ArrayBuffer(1), new ArrayBuffer(2)),
  (eq) => eq(Buffer.from('a'), new Uint8Array([97])),
  (eq) => eq(new URL('http://a.test'), new URL('http://b.test')),
  (eq) => eq(new URLSearchParams('a=1'), new URLSearchParams('a=2')),
  (eq) => eq([1].values(), [2].values()),
  (eq) => eq(new WeakMap(), new WeakMap()),
  (eq) =>
    eq(
      () => 1,
      () => 1,
    ),
  (eq, m) => eq(m.any, 1),
  (eq, m) => eq(m.string, m.any),
  (eq, m) => eq(m(1), m(1)),
  (eq, m) => eq(m.string, m.string),
  (eq) => eq(Object.create({ a: 1 }), {}),
  (eq) => eq(Object.create({ a: 1 }), { a: 1 }),
  (eq) => eq({ a: 1 }, Object.create({ a: 1 })),
  (eq) => eq(new (class extends Array {})(), []),
  (eq) => eq({}, []),
  (eq, m) => eq({}, { a: m.any }),
]

const builtIns = [
  (text) => Buffer.from(text),
  (text) => ({ nested: Buffer.from(text) }),
  (text) => Uint8Array.from(text),
  (text) => new DataView(Uint8Array.from(text).buffer),
  (text) => new URL(`https://api.test/${text}`),
  (text) => new URLSearchParams(text),
  (text) => new Headers({ a: text }),
  (text) => new Blob([text]),
  (text) => new Date(Number(text)),
  (text) => new RegExp(text),
  (text) => new Set([text]),
  (text) => new Map([[text, text]]),
  (text) => new DOMException(text),
  (text) => Object.create({ inherited: text }),
  (text) =>
    Object.create({
      get inherited() {
        return text
      },
    }),
  (text) =>
    Object.create({
      method() {
        return text
      },
    }),
  (text) => Object.assign(Object.create({ inherited: text }), { own: 1 }),
  (text) => Object.assign([1], { text }),
  (text) => Object.assign(new Map(), { text }),
  (text) => ({
    *[Symbol.iterator]() {
      yield text
    },
  }),
  (text) =>
    new (class {
      *[Symbol.iterator]() {
        yield text
      }
    })(),
]

const labelled = (run, source) => Object.assign(run, { toString: () => String(source) })

const equalityOf = (s) => (actual, expected) => {
  const spy = s.spy()
  spy(actual)
  return spy.calledWith(expected)
}

export const matcherScenarios = {
  matchers: vocabulary.map((use) =>
    labelled((s) => {
      const result = use(s.match)
      return result?.message ?? result
    }, use),
  ),
  'deep equality': equalities.map((use) => labelled((s) => use(equalityOf(s), s.match), use)),
  'deep equality of built-ins': builtIns.map((make) =>
    labelled((s) => ['1', '2', '22'].map((text) => equalityOf(s)(make('1'), make(text))), make),
  ),
}
