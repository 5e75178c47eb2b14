// What must work with plain `setupServer` in every DOM emulator, with no polyfill or setting.
module.exports = ({ http, HttpResponse, setupServer, test, expect, beforeAll, afterAll, timers }) => {
  const server = setupServer(
    http.get('/api/user', ({ request }) => HttpResponse.json({ url: request.url })),
    http.get('/api/never', () => new Promise(() => {})),
    http.get('/api/blob', () => new HttpResponse(new Blob(['from a blob'], { type: 'text/x-note' }))),
    http.post('/api/text', async ({ request }) =>
      HttpResponse.json([request.headers.get('content-type'), await request.text()]),
    ),
    http.post('/api/form', async ({ request }) => {
      const form = await request.formData()
      return HttpResponse.json([form.get('note'), form.get('file').name, await form.get('file').text()])
    }),
    http.post('/api/login', () => HttpResponse.json({}, { headers: { 'set-cookie': 'sid=1; Path=/' } })),
    http.get('/api/me', ({ cookies }) => HttpResponse.json(cookies)),
  )
  beforeAll(() => server.listen({ onUnhandledRequest: 'error' }))
  afterAll(() => server.close())

  const clients = {
    async fetch(method, url, body) {
      return (await fetch(url, { method, body })).text()
    },
    xhr: (method, url, body) =>
      new Promise((resolve, reject) => {
        const request = new XMLHttpRequest()
        request.open(method, url)
        request.onload = () => resolve(request.responseText)
        request.onerror = () => reject(new Error('The XHR failed.'))
        request.send(body)
      }),
  }

  for (const [name, send] of Object.entries(clients)) {
    const json = async (...request) => JSON.parse(await send(...request))

    test(`${name}: a relative URL`, async () => {
      expect(await json('GET', '/api/user?a=1')).toEqual({ url: `${location.origin}/api/user?a=1` })
      expect(await json('GET', new URL('/api/user', location.href))).toEqual({ url: `${location.origin}/api/user` })
    })

    test(`${name}: the DOM's Blob, both ways`, async () => {
      expect(await json('POST', '/api/text', new Blob(['größe'], { type: 'text/x-note' }))).toEqual([
        'text/x-note',
        'größe',
      ])
      expect(await send('GET', '/api/blob')).toBe('from a blob')
    })

    test(`${name}: the DOM's FormData and URLSearchParams`, async () => {
      const form = new FormData()
      form.append('note', 'größe')
      form.append('file', new File(['content'], 'a.txt'))
      expect(await json('POST', '/api/form', form)).toEqual(['größe', 'a.txt', 'content'])
      expect(server.requests().at(-1).body).toMatchObject({ note: 'größe', file: { name: 'a.txt', text: 'content' } })
      expect((await json('POST', '/api/text', new URLSearchParams({ a: 'b c' })))[1]).toBe('a=b+c')
    })

    test(`${name}: mocked cookies`, async () => {
      await send('POST', '/api/login')
      expect(document.cookie).toBe('sid=1')
      expect(await json('GET', '/api/me')).toEqual({ sid: '1' })
    })

    test(`${name}: fake timers that never advance`, async () => {
      timers.useFakeTimers()
      try {
        const form = new FormData()
        form.append('note', 'n')
        form.append('file', new File(['c'], 'a.txt'))
        expect(await json('POST', '/api/form', form)).toEqual(['n', 'a.txt', 'c'])
        expect(await send('GET', '/api/blob')).toBe('from a blob')
      } finally {
        timers.useRealTimers()
      }
    })
  }

  test("the DOM's AbortSignal", async () => {
    const controller = new AbortController()
    const pending = fetch('/api/never', { signal: controller.signal })
    controller.abort()
    await expect(pending).rejects.toMatchObject({ name: 'AbortError' })
    expect((await fetch('/api/user', { signal: new AbortController().signal })).status).toBe(200)
  })

  test('the Fetch classes are there for the app and its handlers', async () => {
    server.use(http.get('/api/plain', () => new Response('plain', { headers: new Headers({ 'x-a': '1' }) })))
    const response = await fetch(new Request(`${location.origin}/api/plain`))
    expect([response instanceof Response, response.headers.get('x-a'), await response.text()]).toEqual([
      true,
      '1',
      'plain',
    ])
  })
}
