/** @jest-environment jsdom */
const { graphql, HttpResponse } = require('mockloom')
const { useMocks } = require('mockloom/jest')

useMocks(graphql.query('Me', () => HttpResponse.json({ data: { me: 'Ada' } })))

test('the parser loads on demand under Jest too', async () => {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"query":"query Me { me }"}' }
  expect(await (await fetch('/graphql', init)).json()).toEqual({ data: { me: 'Ada' } })
})
