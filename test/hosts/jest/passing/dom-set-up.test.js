/** @jest-environment jsdom */
const { graphql, http, HttpResponse } = require('mockloom')
const { useMocks } = require('mockloom/jest')

const network = useMocks(graphql.query('Me', () => HttpResponse.json({ data: { me: 'Ada' } })))

test('the parser loads on demand under Jest too', async () => {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"query":"query Me { me }"}' }
  expect(await (await fetch('/graphql', init)).json()).toEqual({ data: { me: 'Ada' } })
})

for (const round of [1, 2]) {
  test(`mocked cookies do not outlive their test, round ${round}`, async () => {
    const headers = [
      ['set-cookie', 'open=1'],
      ['set-cookie', 'hidden=1; HttpOnly'],
    ]
    network.use(http.get('/api/login', ({ cookies }) => HttpResponse.json(cookies, { headers })))
    expect([document.cookie, await (await fetch('/api/login')).json()]).toEqual(['', {}])
    expect([document.cookie, await (await fetch('/api/login')).json()]).toEqual(['open=1', { open: '1', hidden: '1' }])
  })
}
