import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { matchRequestUrl } from 'mockloom'
import { matchRequestUrl as matchInMsw2 } from 'msw2'

const utilities = readdirSync(new URL('../../node_modules/msw3/lib/utils', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => `/utils/${file.slice(0, -'.js'.length)}`)

const entries = {
  msw1: ['', '/node'],
  msw2: ['', '/node', '/browser', '/native', '/core/http', '/core/graphql', '/core/ws'],
  msw3: ['', '/node', '/http', '/graphql', '/ws', '/sse', ...utilities],
}

/** What `/experimental` is made of, and what Node adds to a CommonJS module. */
const NOT_OFFERED = [
  'AsyncHandlersController',
  'SetupServerCommonApi',
  'defaultNetworkOptions',
  'default',
  'module.exports',
  '__esModule',
]

for (const [peer, paths] of Object.entries(entries)) {
  test(`every name that ${peer} exports is exported here`, async () => {
    const missing = []
    for (const path of paths) {
      const [theirs, ours] = await Promise.all([import(peer + path), import(`mockloom${path}`)])
      const names = Object.keys(theirs).filter((name) => !NOT_OFFERED.includes(name))
      assert.notEqual(names.length, 0, peer + path)
      missing.push(
        ...names.filter((name) => typeof ours[name] !== typeof theirs[name]).map((name) => `${path} ${name}`),
      )
    }
    assert.deepEqual(missing, [])
  })
}

test('matchRequestUrl agrees with MSW 2 on generated patterns', () => {
  const segment = fc.constantFrom(
    'a',
    'B',
    'a.b',
    'v1-x',
    ':p',
    ':p?',
    ':p+',
    ':p*',
    '*',
    'x*',
    '*.js',
    ':p.:q',
    ':p(\\d+)',
    'x-:p',
    ':p.json',
  )
  const pattern = fc
    .tuple(
      fc.constantFrom('', 'http://a.test', 'http://a.test:81', '*', 'http://*.test', 'http://:sub.test'),
      fc.array(segment, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', '', '/', '?x=1'),
    )
    .map(([start, segments, end]) => {
      let count = 0
      // MSW 2 takes an optional param before the end for the start of a query.
      const path = (segments.join('/') + end).replace(/:p\?(?=.)/g, ':p')
      return `${start}/${path.replace(/:[pq]/g, () => `:${'mnopqr'[count++]}`)}`
    })
  const word = fc.constantFrom('a', 'A', 'b', 'a.b', 'a.b.js', '12', 'x', 'xy', 'x-1', 'v1-x', 'c%20d', 'u.json')
  const url = fc
    .tuple(
      fc.constantFrom('http://a.test', 'http://a.test', 'http://a.test:81', 'http://b.test'),
      fc.array(word, { maxLength: 4 }),
      fc.constantFrom('', '/', '?y=2'),
    )
    .map(([origin, words, end]) => new URL(`${origin}/${words.join('/')}${end}`))
  const plain = ({ matches, params }) => ({ matches, params: { ...params } })
  let matched = 0
  fc.assert(
    fc.property(pattern, fc.array(url, { minLength: 12, maxLength: 12 }), (path, urls) => {
      for (const one of urls) {
        const ours = plain(matchRequestUrl(one, path, 'http://a.test'))
        assert.deepEqual(ours, plain(matchInMsw2(one, path, 'http://a.test')), `${path} on ${one}`)
        if (ours.matches) matched++
      }
    }),
    { seed: 4, numRuns: 1000 },
  )
  assert.ok(matched > 300, `only ${matched} pairs matched`)
})
