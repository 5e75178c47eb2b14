import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { post, send, thrownBy } from '../clients.mjs'

const API = 'http://api.test'

/** nock 14 and 15 note a call a moment after its client has the answer. */
async function recorded(nock, count) {
  while (nock.recorder.play().length < count) await new Promise(setImmediate)
  return nock.recorder.play()
}

async function exercise(nock, real, paths) {
  const calls = [...paths, '/json', "/it's?a=1&b=x%20y&b=z"].map((path) => () => send(real + path))
  calls.push(
    () => post(`${real}/a`, '{"a":1}', 'application/json'),
    () => post(`${real}/b`, 'a=1'),
    () => post(`${real}/c`, Buffer.from([0xff])),
  )
  for (const [index, call] of calls.entries()) {
    await call()
    await recorded(nock, index + 1)
  }
  return nock.recorder.play()
}

export const recording = {
  'recorded objects [14, 15]'({ nock, real, major }) {
    nock.restore()
    nock.recorder.rec({ dont_print: true, output_objects: true })
    // nock 14 keeps only the last cookie.
    return exercise(nock, real, ['/gzip', '/binary', ...(major > 14 ? ['/cookies'] : [])])
  },
  'recorded code [14, 15]'({ nock, real }) {
    nock.restore()
    nock.recorder.rec(true)
    return exercise(nock, real, [])
  },
  async 'recorded request headers and logging [14, 15]'({ nock, real }) {
    const results = []
    for (const options of [
      {},
      { use_separator: false },
      { output_objects: true },
      { output_objects: true, use_separator: false },
    ]) {
      const logged = []
      nock.restore()
      nock.recorder.clear()
      nock.recorder.rec({ ...options, enable_reqheaders_recording: true, logging: (entry) => logged.push(entry) })
      await send(`${real}/json`, { headers: { 'X-A': '1', 'User-Agent': 'mine', connection: 'close' } })
      results.push(await recorded(nock, 1), logged)
    }
    return [results, thrownBy(() => nock.recorder.rec())]
  },
  async 'recording while mocks exist'({ nock, real }) {
    nock(real).get('/a').reply(200, 'mock')
    nock.recorder.rec({ dont_print: true, output_objects: true })
    return [(await send(`${real}/a`)).body, nock.isActive()]
  },
  async define({ nock }) {
    const scopes = nock.define([
      { scope: API, method: 'GET', path: '/a?x=1', response: { a: 1 }, rawHeaders: ['X-A', '1'] },
      { scope: API, port: 81, method: 'get', path: '/b', reply: '404', response: 'text', headers: { 'x-a': '2' } },
      {
        scope: `${API}:80`,
        method: 'POST',
        path: '/c',

        status: 201,
        response: 'ff00',
        responseIsBinary: true,
      },
      {
        scope: API,
        method: 'POST',
        path: '/d',
        body: { a: 1 },
        reqheaders: { 'content-type': 'a/b' },
        response: '{"a": 1}',
        rawHeaders: { 'set-cookie': ['a=1', 'b=2'] },
      },
      {
        scope: 'http://far.test',
        method: 'GET',
        path: '/e',
        body: '',
        response: 0,
        options: { filteringScope: (scope) => scope.includes('other') },
      },
      { scope: API, method: 'POST', path: '/f', body: 'x', filteringRequestBody: () => 'x', response: '"quoted"' },
    ])
    return [
      scopes.map((scope) => scope.pendingMocks()),
      await send(`${API}/a?x=1`),
      await send(`${API}:81/b`),
      await post(`${API}/c`, 'any', '', { encoding: 'hex' }),
      await post(`${API}/d`, '{"a":1}', 'a/b'),
      await post(`${API}/f`, 'y'),
      await send(`http://other.test/e`),
    ]
  },
  'bad definitions': ({ nock }) =>
    [
      { scope: API, path: '/' },
      { scope: `${API}:81`, port: 82, method: 'GET', path: '/' },
      { scope: API, method: 'GET', path: '/', reply: 'x' },
    ].map((definition) => thrownBy(() => nock.define([definition]))),
  async 'the five modes of back'({ nock, real, folder }) {
    const results = {}
    nock.back.fixtures = folder
    for (const mode of ['wild', 'dryrun', 'record', 'update', 'lockdown']) {
      for (const exists of [true, false]) {
        const name = `${mode}/${exists}.json`.replace(exists ? '/' : '', exists ? '-' : '')
        const file = join(folder, name)
        if (exists)
          writeFileSync(file, JSON.stringify([{ scope: real, method: 'GET', path: '/a', response: 'fixture' }]))
        nock.back.setMode(mode)
        const { nockDone, context } = await nock.back(name)
        const unfinished = thrownBy(() => context.assertScopesFinished())
        const answers = [await send(`${real}/a`), await send('http://other.test/')].map(
          ({ body, code, status }) => code ?? (status === 200 ? body : status),
        )
        if (context.isRecording) await recorded(nock, 1)
        nockDone()
        const saved = existsSync(file) && JSON.parse(readFileSync(file, 'utf8')).map(({ response }) => response)
        results[name] = JSON.stringify([
          Boolean(context.isLoaded),
          Boolean(context.isRecording),
          context.scopes.length,
          unfinished,
          answers,
          saved,
          nock.isActive(),
          (await send(`${real}/after`)).code,
        ])
      }
    }
    return results
  },
  async 'the hooks of back'({ nock, real, folder }) {
    nock.back.fixtures = folder
    nock.back.setMode('record')
    const results = []
    for (const [name, afterRecord] of [
      ['list.json', (all) => all.map(({ scope, method, path }) => ({ scope, method, path }))],
      ['text.json', () => '[ ]'],
    ]) {
      const { nockDone } = await nock.back(name, { afterRecord, recorder: { enable_reqheaders_recording: true } })
      await send(`${real}/a?x=1`)
      await recorded(nock, 1)
      nockDone()
      results.push(readFileSync(join(folder, name), 'utf8'))
    }
    const hooks = { before: (definition) => (definition.response = 'changed'), after: (scope) => scope.persist() }
    const context = await new Promise((resolve) =>
      nock.back('list.json', hooks, function (nockDone) {
        nockDone()
        resolve(this)
      }),
    )
    results.push(context.query(), (await send(`${real}/a?x=1`)).body, (await send(`${real}/a?x=1`)).body)
    results.push(
      thrownBy(() => nock.back.setMode('other')),
      thrownBy(() => nock.back(7)),
      nock.back.currentMode,
    )
    nock.back.fixtures = null
    return [results, thrownBy(() => nock.back('a.json'))]
  },
}
