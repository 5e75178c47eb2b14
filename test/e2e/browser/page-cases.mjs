// Patch mode, JSONP and WebSocket, which must work in every browser.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { mockAs, openSite, script, send, who } from './site.mjs'

export function pageCases({ browser }) {
  for (const mode of ['auto', 'patch']) {
    test(`JSONP, in mode ${mode}`, async (t) => {
      const site = await openSite(t, browser, {
        '/strict': send('text/html', '<script src="/library.js"></script>', {
          'content-security-policy': "script-src 'self'",
        }),
        '/real': (request, response) =>
          script(`${request.url.split('callback=')[1].split('&')[0]}("real")`)(request, response),
      })
      const hostile = { text: '</script><script>window.broke = true</script>\u2028"); window.broke = true; ("' }
      const page = await site.tab()
      await mockAs(page, 'mock', { mode })
      const seen = await page.evaluate(async (hostile) => {
        const { fault, HttpResponse, jsonp, reply } = window.mockloom
        window.worker.use(
          jsonp('https://ads.test/slots/:id', ({ params }) => HttpResponse.json({ id: params.id })),
          jsonp('https://ads.test/hostile', reply(hostile), { callbackParam: 'cb' }),
          jsonp('https://ads.test/down', reply(null, { status: 503 })),
          jsonp('https://ads.test/reset', fault.reset),
          jsonp('/local', reply('plain text')),
        )
        const ajax = (url, options) =>
          Promise.resolve(window.jQuery.ajax({ url, dataType: 'jsonp', ...options })).catch(
            ({ statusText }) => statusText,
          )
        const insert = (setSource) =>
          new Promise((resolve) => {
            const calls = []
            window.app = { on: { data: (data) => calls.push(data) } }
            const tag = document.createElement('script')
            tag.onload = tag.onerror = ({ type }) => resolve([type, tag.src.split('?')[0], ...calls])
            setSource(tag)
            if (!tag.isConnected) document.head.append(tag)
          })
        const slot = 'https://ads.test/slots/2?callback='
        return {
          jQuery: [
            await ajax('https://ads.test/slots/1'),
            await ajax('https://ads.test/hostile', { jsonp: 'cb' }),
            await ajax('https://ads.test/down'),
            await ajax('https://ads.test/reset'),
            await ajax('/local'),
            await ajax('/real', { crossDomain: true }),
          ],
          src: await insert((tag) => (tag.src = `${slot}app.on.data`)),
          attribute: await insert((tag) => tag.setAttribute('src', `${slot}app.on.data`)),
          insertedFirst: await insert((tag) => (document.head.appendChild(tag).src = `${slot}app.on.data`)),
          badName: await insert((tag) => (tag.src = slot + encodeURIComponent('window.broke=true;app.on.data'))),
          lastStatus: window.worker.requests().at(-1).response.status,
          broke: 'broke' in window,
        }
      }, hostile)
      const loaded = ['load', 'https://ads.test/slots/2', { id: '2' }]
      assert.deepEqual(seen, {
        jQuery: [{ id: '1' }, hostile, 'error', 'error', 'plain text', 'real'],
        src: loaded,
        attribute: loaded,
        insertedFirst: loaded,
        badName: ['error', 'https://ads.test/slots/2'],
        lastStatus: 400,
        broke: false,
      })

      const strict = await site.tab('/strict')
      await mockAs(strict, 'mock', { mode })
      const underPolicy = await strict.evaluate(() => {
        window.worker.use(window.mockloom.jsonp('/data', window.mockloom.reply([1])))
        return Promise.resolve(window.jQuery.ajax({ url: '/data', dataType: 'jsonp', crossDomain: true }))
      })
      assert.deepEqual(underPolicy, [1])
    })

    test(`fetch, XHR, WebSocket and sse, in mode ${mode}`, async (t) => {
      const site = await openSite(t, browser)
      const page = await site.tab()
      const seen = await page.evaluate(async (mode) => {
        const { sse, ws } = window.mockloom
        const globals = () => [
          fetch,
          XMLHttpRequest,
          WebSocket,
          EventSource,
          Worker,
          HTMLScriptElement.prototype.setAttribute,
        ]
        const before = globals()
        await window.mockAs('mock', { mode })
        window.worker.use(
          ws.link('wss://chat.test').addEventListener('connection', ({ client }) => {
            client.addEventListener('message', ({ data }) => client.send(`echo ${data}`))
          }),
          sse('/feed', ({ client }) => client.send({ data: 'news' })),
        )
        const message = (target) =>
          new Promise((resolve) => (target.onmessage = ({ data }) => (target.close(), resolve(data))))
        const socket = new WebSocket('wss://chat.test')
        socket.onopen = () => socket.send('hi')
        const answers = [await message(socket), await message(new EventSource('/feed'))]
        answers.push(await window.text('/who'), await window.jQuery.get('/who'))
        const requests = window.worker.requests('GET /who').length
        await window.worker.stop()
        return { answers, requests, restored: globals().every((value, index) => value === before[index]) }
      }, mode)
      assert.deepEqual(seen, { answers: ['echo hi', 'news', 'mock', 'mock'], requests: 2, restored: true })
      assert.equal(await who(page), 'real')
      assert.equal(site.hits.includes('/mockServiceWorker.js'), mode === 'auto')
    })
  }

  test('a synchronous XHR is either mocked or reported', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    await mockAs(page, 'mock')
    const seen = await page.evaluate(() => {
      const warnings = []
      console.warn = (line) => warnings.push(line)
      return [window.jQuery.ajax({ url: '/who', async: false }).responseText, ...warnings].join()
    })
    assert.match(seen, /^mock$|^real,\[mockloom\] The synchronous XHR to \S+\/who went to the real server/)
  })

  test("a patched srcdoc frame resolves addresses against its page's", async (t) => {
    const page = await (await openSite(t, browser, { '/other': send('text/plain', 'real') })).tab()
    const answers = await page.evaluate(async () => {
      const frame = await window.addFrame('', document.body, { srcdoc: '<script src="/library.js"></script>' })
      await frame.mockAs('mock')
      return [await frame.text('/who'), await frame.jQuery.get('who'), await frame.text('/other')]
    })
    assert.deepEqual(answers, ['mock', 'mock', 'real'])
  })

  test('a sandboxed frame is patched, and says so', async (t) => {
    const site = await openSite(t, browser, {
      '/sandboxed': send(
        'text/html',
        `<script src="/library.js"></script><script>
          const said = []
          console.info = (line) => said.push(line)
          mockAs('mock', { quiet: false }).then(() => text('/who')).catch(String).then((answer) => parent.postMessage([answer, ...said], '*'))
        </script>`,
      ),
    })
    const page = await site.tab()
    const [answer, ...said] = await page.evaluate(() => {
      window.addFrame('/sandboxed', document.body, { sandbox: 'allow-scripts' })
      return new Promise((resolve) => (window.onmessage = ({ data }) => resolve(data)))
    })
    assert.equal(answer, 'mock')
    assert.equal(said.length, 1)
    assert.match(said[0], /No Service Worker is used, since .* are patched in this page/)
  })
}
