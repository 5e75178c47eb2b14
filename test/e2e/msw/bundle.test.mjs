import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { bundleForBrowser } from '../../support/bundle.mjs'

const TRACES = { graphql: 'OperationDefinition', rest: 'x-powered-by', RequestHandler: 'markAsSkipped', ws: '#22c55e' }

test('a bundle has GraphQL, WebSocket and MSW 1 code only when they are imported', async () => {
  const bundleOf = (names) =>
    bundleForBrowser(`export { ${names} } from 'mockloom'`, { minify: true, external: ['graphql'] })
  const plain = await bundleOf('http, HttpResponse, setupWorker')
  for (const [name, trace] of Object.entries(TRACES)) {
    assert.ok((await bundleOf(name)).includes(trace), name)
    assert.ok(!plain.includes(trace), name)
  }
})

test('mockloom/node says that it is not for a browser, where a bundler has left out the modules of Node', async () => {
  const code = await bundleForBrowser("export { setupServer } from 'mockloom/node'", {
    format: 'cjs',
    external: ['node:*', 'graphql'],
    // CommonJS is only this test's way to run the bundle.
    logOverride: { 'empty-import-meta': 'silent' },
  })
  const page = { Response, setTimeout, module: {}, require: () => ({}) }
  assert.throws(() => runInNewContext(code, page), /needs Node.js. In a browser, use `setupWorker`/)
})
