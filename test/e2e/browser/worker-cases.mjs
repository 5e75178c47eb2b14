// What the Service Worker must do in every browser. `driver` has `browser` and `stopWorker(page)`.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { html, mockAs, openSite, script, send, startError, WEB_WORKER, who, workerScript } from './site.mjs'

export function workerCases({ browser, stopWorker }) {
  test('answers fetch, XHR, images, scripts, forms and EventSource', async (t) => {
    const site = await openSite(t, browser)
    const page = await site.tab()
    const seen = await page.evaluate(async () => {
      const { http, HttpResponse, reply, setupWorker } = window.mockloom
      const typed = (type, body) => reply(body, { headers: { 'content-type': type } })
      const NativeXhr = XMLHttpRequest
      const worker = setupWorker(
        http.post('https://api.test/users/:id', async ({ request, params }) =>
          HttpResponse.json({ ...params, ...(await request.json()) }, { status: 201, headers: { 'x-mock': 'yes' } }),
        ),
        http.put('/upload', async ({ request }) => new HttpResponse((await request.formData()).get('file'))),
        http.get('/xhr', reply('by xhr')),
        http.get('/logo.svg', typed('image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="3"/>')),
        http.get('https://cdn.test/sdk.js', typed('text/javascript', 'window.sdk = "loaded"')),
        http.get('/events', typed('text/event-stream', 'data: tick\n\n')),
      )
      const registration = await worker.start({ quiet: true })
      const fire = (target, name) =>
        new Promise((resolve, reject) => Object.assign(target, { [`on${name}`]: resolve, onerror: reject }))

      const created = await fetch('https://api.test/users/7', { method: 'POST', body: '{"name":"Ada"}' })
      const form = new FormData()
      form.set('file', new Blob([new Uint8Array([0, 255, 13, 10])]))
      const upload = await fetch('/upload', { method: 'PUT', body: form })
      const xhr = new XMLHttpRequest()
      xhr.open('GET', '/xhr')
      xhr.send()
      await fire(xhr, 'load')
      const image = Object.assign(new Image(), { src: '/logo.svg' })
      await fire(image, 'load')
      const tag = Object.assign(document.createElement('script'), { src: 'https://cdn.test/sdk.js' })
      await fire(document.head.appendChild(tag), 'load')
      const source = new EventSource('/events')
      const { data } = await fire(source, 'message')
      source.close()
      worker.verify()
      return {
        script: new URL(registration.active.scriptURL).pathname,
        unpatched: XMLHttpRequest === NativeXhr,
        created: [created.status, created.statusText, created.url, created.headers.get('x-mock'), await created.json()],
        upload: [...new Uint8Array(await upload.arrayBuffer())],
        others: [xhr.responseText, image.width, window.sdk, data],
        journal: (await worker.waitForRequest('POST https://api.test/users/:id')).response.body,
      }
    })
    assert.deepEqual(seen, {
      script: '/mockServiceWorker.js',
      unpatched: true,
      created: [201, 'Created', 'https://api.test/users/7', 'yes', { id: '7', name: 'Ada' }],
      upload: [0, 255, 13, 10],
      others: ['by xhr', 7, 'loaded', 'tick'],
      journal: { id: '7', name: 'Ada' },
    })
  })

  test('streams as the client reads, follows redirects, decodes and breaks on purpose', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    await mockAs(page, 'mock')
    const seen = await page.evaluate(
      async (packed) => {
        const { http, HttpResponse, fault, reply } = window.mockloom
        let feed
        window.worker.use(
          http.get(
            '/stream',
            () => new HttpResponse(new ReadableStream({ start: (controller) => (feed = controller).enqueue('one') })),
          ),
          http.get('/moved', reply(null, { status: 302, headers: { location: '/who' } })),
          http.get('/gzip', reply(new Uint8Array(packed), { headers: { 'content-encoding': 'gzip' } })),
          http.get('/empty', reply(null, { status: 204 })),
          http.get('/reset', fault.reset),
          http.get('/cut', () => fault.truncate(HttpResponse.text('abcdef'), 3)),
          http.get('/hang', fault.hang),
        )
        const reader = (await fetch('/stream')).body.pipeThrough(new TextDecoderStream()).getReader()
        const chunks = [(await reader.read()).value]
        feed.enqueue('two')
        feed.close()
        chunks.push((await reader.read()).value, (await reader.read()).done)
        const fails = (url, init) =>
          window.text(url, init).then(
            (text) => text,
            (error) => error.name,
          )
        return {
          chunks,
          moved: await window.text('/moved'),
          gzip: await window.text('/gzip'),
          empty: (await fetch('/empty')).status,
          reset: await fails('/reset'),
          cut: /Error$/.test(await fails('/cut')),
          hang: await fails('/hang', { signal: AbortSignal.timeout(100) }),
        }
      },
      [...gzipSync('unpacked')],
    )
    assert.deepEqual(seen, {
      chunks: ['one', 'two', true],
      moved: 'mock',
      gzip: 'unpacked',
      empty: 204,
      reset: 'TypeError',
      cut: true,
      hang: 'TimeoutError',
    })
  })

  test('passes requests through with their body, without our marks, and notes the real answer', async (t) => {
    const site = await openSite(t, browser, {
      '/moved': send('text/plain', '', { location: '/who' }, 302),
      '/broken': (request) => request.socket.destroy(),
      async '/echo'(request, response) {
        const body = Buffer.concat(await request.toArray()).toString()
        send('application/json', JSON.stringify({ body, accept: request.headers.accept }))(request, response)
      },
    })
    const page = await site.tab()
    await mockAs(page, 'mock')
    const seen = await page.evaluate(async () => {
      const { http, HttpResponse, bypass } = window.mockloom
      const { worker, text } = window
      worker.resetHandlers(
        http.put('/echo', async ({ request }) =>
          HttpResponse.json({ ...(await (await fetch(bypass(request))).json()), patched: true }),
        ),
      )
      const init = { body: 'sent', headers: { accept: 'text/x' } }
      const moved = await fetch('/moved')
      return {
        plain: JSON.parse(await text('/echo', { method: 'POST', ...init })),
        patched: JSON.parse(await text('/echo', { method: 'PUT', ...init })),
        moved: [moved.redirected, new URL(moved.url).pathname, await moved.text()],
        broken: await text('/broken').catch((error) => error.name),
        noted: (await worker.waitForRequest('POST /echo', { timeout: 60_000 })).response.body.body,
        failed: (await worker.waitForRequest('GET /broken', { timeout: 60_000 })).response === undefined,
      }
    })
    assert.deepEqual(seen, {
      plain: { body: 'sent', accept: 'text/x' },
      patched: { body: 'sent', accept: 'text/x', patched: true },
      moved: [true, '/who', 'real'],
      broken: 'TypeError',
      noted: 'sent',
      failed: true,
    })
  })

  test('keeps mocked cookies across a reload, and hides HttpOnly ones from the page', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    const start = () =>
      page.evaluate(async () => {
        const { http, HttpResponse, setupWorker } = window.mockloom
        const setting =
          (...lines) =>
          () =>
            new HttpResponse(null, { headers: lines.map((line) => ['set-cookie', line]) })
        await setupWorker(
          http.post('/login', setting('session=s1; HttpOnly; Path=/', 'theme=dark')),
          http.post('/logout', setting('session=; HttpOnly; Path=/; Max-Age=0')),
          http.get('/me', ({ cookies }) => HttpResponse.json(cookies)),
        ).start({ quiet: true })
      })
    const me = async (init) => JSON.parse(await page.evaluate((init) => window.text('/me', init), init ?? {}))
    await start()
    await page.evaluate(() => window.text('/login', { method: 'POST' }))
    assert.equal(await page.evaluate(() => document.cookie), 'theme=dark')
    await page.reload()
    await start()
    assert.deepEqual(await me(), { session: 's1', theme: 'dark' })
    assert.deepEqual(await me({ credentials: 'omit' }), {})
    await page.evaluate(() => (document.cookie = 'theme=light'))
    assert.deepEqual(await me(), { session: 's1', theme: 'light' })
    await page.evaluate(() => ((document.cookie = 'theme=; max-age=0'), window.text('/logout', { method: 'POST' })))
    assert.deepEqual(await me(), {})

    const cookie = { name: 'later', value: '1', domain: '127.0.0.1', hostOnly: true, path: '/' }
    for (const [stored, expected] of [
      [JSON.stringify({ version: 2, cookies: [cookie] }), {}],
      ['{"version":1,"cookies":[{}]}', {}],
      ['not JSON', {}],
      [JSON.stringify({ version: 1, cookies: [cookie] }), { later: '1' }],
    ]) {
      await page.evaluate((text) => localStorage.setItem('mockloom-cookies', text), stored)
      assert.deepEqual(await me(), expected, stored)
    }
  })

  test('each tab answers for itself, its frames and its Web Workers, before and after the worker is stopped', async (t) => {
    const site = await openSite(t, browser, {
      '/mockServiceWorker.js': script(
        `${workerScript}\nconst life = Math.random()\nonmessage = (event) => event.ports[0].postMessage(life)`,
      ),
    })
    const tabs = { first: await site.tab(), second: await site.tab(), real: await site.tab() }
    await mockAs(tabs.first, 'first')
    await mockAs(tabs.second, 'second')
    for (const page of Object.values(tabs)) {
      await page.evaluate(async (source) => {
        const frame = await window.addFrame('/')
        const shadow = document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'open' })
        const srcdoc = '<script src="/library.js"></script>'
        window.guests = {
          frames: {
            frame,
            inner: await frame.addFrame('/?inner'),
            shadowed: await window.addFrame('/', shadow),
            srcdoc: await window.addFrame('', document.body, { srcdoc }),
          },
          workers: {
            worker: new Worker('/web-worker.js'),
            blob: new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))),
            framesWorker: new frame.Worker('/web-worker.js'),
          },
        }
      }, WEB_WORKER)
    }
    const checkAll = async () => {
      for (const [name, page] of Object.entries(tabs)) {
        const answers = await page.evaluate(async () => {
          const answers = { page: await window.text('/who') }
          for (const [key, frame] of Object.entries(window.guests.frames)) answers[key] = await frame.text('/who')
          for (const [key, worker] of Object.entries(window.guests.workers))
            answers[key] = await window.askWorker(worker)
          return answers
        })
        const keys = ['page', 'frame', 'inner', 'shadowed', 'srcdoc', 'worker', 'blob', 'framesWorker']
        assert.deepEqual(answers, Object.fromEntries(keys.map((key) => [key, name])))
      }
    }
    const life = () =>
      tabs.first.evaluate(() => {
        const { port1, port2 } = new MessageChannel()
        navigator.serviceWorker.controller.postMessage('life', [port2])
        return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)))
      })
    await checkAll()
    const before = await life()
    do await stopWorker(tabs.first)
    while ((await life()) === before)
    await checkAll()

    await tabs.second.close()
    assert.equal(await who(tabs.first), 'first')
  })

  test('the nearest mocking page answers, and a page is not mocked by its own frame', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    const seen = await page.evaluate(async () => {
      const middle = await window.addFrame('/')
      const inner = await middle.addFrame('/?inner')
      const all = () => Promise.all([window, middle, inner].map((frame) => frame.text('/who')))
      await middle.mockAs('middle')
      const middleOnly = await all()
      await window.mockAs('top')
      return [middleOnly, await all()]
    })
    assert.deepEqual(seen, [
      ['real', 'middle', 'middle'],
      ['top', 'middle', 'middle'],
    ])
  })

  test('a Web Worker that is older than the mocks is answered', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    assert.equal(await page.evaluate(() => window.askWorker((window.early = new Worker('/web-worker.js')))), 'real')
    await mockAs(page, 'mock')
    assert.equal(await page.evaluate(() => window.askWorker(window.early)), 'mock')
  })

  test('mocks from the call of start, stops at once, and starts again', async (t) => {
    const page = await (await openSite(t, browser)).tab()
    const seen = await page.evaluate(async () => {
      const started = window.mockAs('mock')
      const { worker, text } = window
      const seen = [await text('/who'), worker.readyState]
      await started
      worker.stop()
      seen.push(await text('/who'), worker.readyState)
      const interrupted = worker.start({ quiet: true })
      worker.stop()
      await interrupted
      seen.push(await text('/who'))
      await worker.start({ quiet: true })
      seen.push(await text('/who'), worker.requests('GET /who').length)
      return seen
    })
    assert.deepEqual(seen, ['mock', 1, 'real', 0, 'real', 'mock', 2])
  })

  test("an app's worker imports ours and still answers what no handler does", async (t) => {
    const site = await openSite(t, browser, {
      '/sw.js': script(`importScripts('/mockServiceWorker.js')
        addEventListener('fetch', (event) => {
          if (/cached|who/.test(event.request.url)) event.respondWith(new Response('from the app'))
        })`),
      '/plain': send('text/plain', 'real'),
    })
    const page = await site.tab()
    await mockAs(page, 'mock', { serviceWorker: { url: '/sw.js' } })
    const ask = (tab) => tab.evaluate(() => Promise.all(['/who', '/cached', '/plain'].map((url) => window.text(url))))
    assert.deepEqual(await ask(page), ['mock', 'from the app', 'real'])
    const other = await site.tab()
    assert.deepEqual(await ask(other), ['from the app', 'from the app', 'real'])
    await other.evaluate(() => window.mockAs('found', { findWorker: (url) => url.endsWith('/sw.js') }))
    assert.deepEqual(await ask(other), ['found', 'from the app', 'real'])
  })

  // When the new script then takes over is the browser's affair: Chromium puts it off if a request wakes the old one.
  test('a closed tab lets go of its requests, which hold a new script back', async (t) => {
    const site = await openSite(t, browser, {
      '/mockServiceWorker.js': script(`const { respondWith } = FetchEvent.prototype
        FetchEvent.prototype.respondWith = function (response) {
          if (this.request.url.endsWith('/hang')) response.then(({ type }) => new BroadcastChannel('hang').postMessage(type))
          respondWith.call(this, response)
        };
        ${workerScript}`),
    })
    const [hanging, page] = [await site.tab(), await site.tab()]
    await mockAs(hanging, 'old')
    await hanging.evaluate(
      () =>
        new Promise((resolve) => {
          window.worker.use(window.mockloom.http.get('/hang', () => new Promise(() => resolve())))
          fetch('/hang')
        }),
    )
    site.routes['/mockServiceWorker.js'] = script(`${workerScript}\n// another release`)
    await page.evaluate(async () => {
      window.channel = new BroadcastChannel('hang')
      window.ended = new Promise((resolve) => (window.channel.onmessage = ({ data }) => resolve(data)))
      await (await navigator.serviceWorker.getRegistration()).update()
    })
    await mockAs(page, 'new')
    assert.equal(await who(page), 'new')
    await hanging.close()
    assert.equal(await page.evaluate(() => window.ended), 'error')
  })

  test('names the cause and the fix when the script will not do', async (t) => {
    const otherProtocol = workerScript.replace(/protocol: (1|PROTOCOL)\b/, 'protocol: 99')
    const site = await openSite(t, browser, {
      '/fallback.js': html,
      '/plain.js': send('text/plain', workerScript),
      '/moved.js': send('text/plain', '', { location: '/mockServiceWorker.js' }, 302),
      '/assets/worker.js': script(workerScript),
      '/allowed/worker.js': script(workerScript, { 'service-worker-allowed': '/' }),
      '/broken.js': script('throw new Error("no")'),
      '/newer.js': script(otherProtocol),
    })
    const page = await site.tab()
    for (const [url, expected, options] of [
      ['/absent.js', /absent\.js is missing \(status 404\)\. Run `npx mockloom init/],
      ['/fallback.js', /MIME type text\/html, so the server's fallback page .* Run `npx mockloom init/],
      ['/plain.js', /MIME type text\/plain\. Serve it as text\/javascript/],
      ['/moved.js', /redirects to .* Serve it without a redirect/],
      ['/assets/worker.js', /has the scope \S+\/assets\/, and this page is out of it\. Serve the script from a higher/],
      ['/assets/worker.js', /may not have the scope .*Service-Worker-Allowed/, { scope: '/' }],
      ['https://cdn.test/worker.js', /must be on the page's origin/],
      ['/broken.js', /did not load or run/],
      ['/newer.js', /speaks protocol version 99, and this package speaks 1\. Run `npx mockloom init/],
    ]) {
      assert.match(await startError(page, { serviceWorker: { url, options } }), expected)
      assert.equal(await page.evaluate(() => window.worker.readyState), 0)
    }
    assert.equal(await who(page), 'real')
    await mockAs(page, 'mock', { serviceWorker: { url: '/allowed/worker.js', options: { scope: '/' } } })
    assert.equal(await who(page), 'mock')
  })

  test('cancels the real request when the client leaves an endless passthrough', async (t) => {
    let closed
    const site = await openSite(t, browser, {
      '/endless'(_request, response) {
        response.writeHead(200, { 'content-type': 'text/event-stream' })
        const timer = setInterval(() => response.write('data: more\n\n'), 20)
        closed = once(response, 'close').then(() => clearInterval(timer))
      },
    })
    const page = await site.tab()
    await mockAs(page, 'mock')
    const data = await page.evaluate(() => {
      const source = new EventSource('/endless')
      return new Promise((resolve) => (source.onmessage = (event) => (source.close(), resolve(event.data))))
    })
    assert.equal(data, 'more')
    await closed
  })
}

/** Its `browser` is Puppeteer's, since Playwright keeps every tab visible. */
export async function hiddenTabCase(t, { browser, stopWorker }) {
  const site = await openSite(t, browser)
  const hidden = await site.tab()
  await mockAs(hidden, 'hidden')
  const visible = await site.tab()
  await mockAs(visible, 'visible')
  await visible.bringToFront()
  await hidden.evaluate(
    () => document.hidden || new Promise((resolve) => (document.onvisibilitychange = () => resolve())),
  )
  await stopWorker(visible)
  const fromFrame = await hidden.evaluate(async () => (await window.addFrame('/')).text('/who'))
  assert.deepEqual([await who(hidden), fromFrame, await who(visible)], ['hidden', 'hidden', 'visible'])
}
