import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { http, HttpResponse, matchRequestUrl, reply } from 'mockloom'
import { listening } from '../../support/servers.mjs'

test('the first handler in order answers, wherever the index files it', async (t) => {
  listening(t, [
    http.get('*/users/me', reply('any origin')),
    http.get(/^https:\/\/api\.test\/users\/\d+$/, reply('expression')),
    http.get('https://api.test/users/:id', reply('parameter')),
    http.get('/users/ada', reply('never')),
  ])
  const ask = async (id) => (await fetch(`https://api.test/users/${id}`)).text()
  assert.deepEqual([await ask('me'), await ask(7), await ask('ada')], ['any origin', 'expression', 'parameter'])
})

const listOf = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 3 })

const textPattern = fc
  .tuple(
    fc.constantFrom(
      '',
      '',
      'https://a.test',
      'https://A.test:443',
      'http://b.test:81',
      '*',
      '*.test',
      'https://:host.test',
      'https://*',
      '*/a.test',
    ),
    listOf(
      'a',
      'a',
      'b',
      'B',
      'ab',
      'é',
      '',
      ':p',
      ':q?',
      ':r+',
      ':s*',
      '*',
      'a*',
      '*b',
      ':n.:e',
      'a:t',
      ':d(\\d+)',
      ':w(.*)',
      'a{b}?',
      '{a/}?b',
      '1',
    ),
    fc.constantFrom('', '', '/'),
  )
  .map(([origin, segments, end]) => `${origin}/${segments.join('/').replace(/^\/+/, '')}${segments.at(-1) ? end : ''}`)

const expressionPattern = fc
  .tuple(
    fc.constantFrom(
      '^https://a\\.test',
      '^https://a\\.test',
      '^(?:https://a\\.test',
      '^https?://a\\.test',
      '^http://b\\.test:81',
      '',
      '^https://a.test',
    ),
    listOf('/a', '/b', '/B', '/ab?', '/a*', '/?', '/\\d+', '/(a|b)', '|/b', '/[^/]+', '/a{0,1}', '/%C3%A9', '/'),
    fc.constantFrom('', '$'),
    fc.constantFrom('', 'i', 'g'),
    fc.constantFrom(')', ')?'),
  )
  .map(
    ([origin, parts, end, flags, close]) =>
      new RegExp(origin + parts.join('') + (origin.includes('(?:') ? close : '') + end, flags),
  )

const method = fc.constantFrom('get', 'get', 'post')
const handlerList = fc.array(
  fc.record({
    method: fc.oneof(method, fc.constant('all')),
    path: fc.oneof(textPattern, textPattern, expressionPattern),
    declines: fc.boolean(),
  }),
  { maxLength: 25 },
)
const request = fc.record({
  method,
  origin: fc.constantFrom('https://a.test', 'https://a.test', 'http://b.test:81', 'http://a.test'),
  segments: listOf('a', 'a', 'b', 'A', 'ab', '1', 'é', '', 'a.b', 'a.test', '%61'),
})

test('the index asks the same handlers, in the same order, as a plain scan', async (t) => {
  const server = listening(t, [])
  let asked = []
  let hits = 0
  const build = (spec) =>
    http[spec.method](spec.path, () => {
      asked.push(spec)
      return spec.declines ? undefined : new HttpResponse(null)
    })

  await fc.assert(
    fc.asyncProperty(
      handlerList,
      handlerList,
      fc.array(request, { minLength: 8, maxLength: 8 }),
      async (initial, added, requests) => {
        server.resetHandlers(
          ...initial.map(build),
          http.all(() => true, reply(null)),
        )
        server.use(...added.slice(3).map(build))
        server.use(...added.slice(0, 3).map(build))
        for (const { method, origin, segments } of requests) {
          const url = new URL(`${origin}/${segments.join('/')}`)
          const matching = [...added, ...initial].filter(
            (spec) => (spec.method === 'all' || spec.method === method) && matchRequestUrl(url, spec.path).matches,
          )
          const answering = matching.findIndex((spec) => !spec.declines)
          asked = []
          await fetch(url, { method })
          assert.deepEqual(asked, answering === -1 ? matching : matching.slice(0, answering + 1), url.href)
          hits += asked.length
        }
      },
    ),
    { seed: 20261220, numRuns: Number(process.env.PROPERTY_RUNS ?? 250) },
  )
  assert.ok(hits > 300, `only ${hits} handlers were asked, so the patterns and URLs hardly meet`)
})
