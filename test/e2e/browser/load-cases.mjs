// What a page loads besides fetch and XHR, and the moments at which a request could slip past or be seen twice.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { html, mockAs, openSite, script, send, WEB_WORKER, who, workerScript } from './site.mjs'

/** Silence, long enough that the worker keeps no copy. */
function longSound() {
  const sound = Buffer.alloc(12_000_000)
  sound.write('RIFF....WAVEfmt ')
  sound.write('data', 36)
  const fields = { 4: sound.length - 8, 16: 16, 20: 0x10001, 24: 44100, 28: 88200, 32: 0x100002, 40: sound.length - 44 }
  for (const [offset, value] of Object.entries(fields)) sound.writeUInt32LE(value, Number(offset))
  return sound
}

export function loadCases({ browser }) {
  test('a Web Worker loads its imports, in a page that mocks and in one that does not', async (t) => {
    const site = await openSite(t, browser, {
      '/module.js': script("import './web-worker.js'"),
      '/classic.js': script("importScripts('/web-worker.js')"),
      '/mocked-import.js': script("import './absent.js'"),
    })
    const page = await site.tab()
    await mockAs(page, 'mock')
    const ask = (tab, url, type) =>
      tab.evaluate(([url, type]) => window.askWorker(new Worker(url, { type })), [url, type])
    for (const [tab, expected] of [
      [page, 'mock'],
      [await site.tab(), 'real'],
    ]) {
      assert.equal(await ask(tab, '/module.js', 'module'), expected)
      assert.equal(await ask(tab, '/classic.js', 'classic'), expected)
    }
    await page.evaluate((source) => {
      const { http, reply } = window.mockloom
      window.worker.use(http.get('/absent.js', reply(source, { headers: { 'content-type': 'text/javascript' } })))
    }, WEB_WORKER)
    assert.equal(await ask(page, '/mocked-import.js', 'module'), 'mock')
  })

  test('a player seeks in large media that passes through', async (t) => {
    const sound = longSound()
    const routes = {
      '/sound.wav'(request, response) {
        const start = Number(/\d+/.exec(request.headers.range))
        response.writeHead(206, {
          'access-control-allow-origin': '*',
          'accept-ranges': 'bytes',
          'content-type': 'audio/wav',
          'content-length': sound.length - start,
          'content-range': `bytes ${start}-${sound.length - 1}/${sound.length}`,
        })
        // The first range never ends, so that the player has to ask for another.
        if (start < 1_000_000) response.write(sound.subarray(start, 1_000_000))
        else response.end(sound.subarray(start))
      },
    }
    const [site, other] = [await openSite(t, browser, routes), await openSite(t, browser, routes)]
    const page = await site.tab()
    await mockAs(page, 'mock')
    for (const { origin } of [site, other]) {
      const outcome = await page.evaluate((src) => {
        const player = Object.assign(new Audio(), { crossOrigin: 'anonymous', preload: 'auto', src })
        player.onloadedmetadata = () => (player.currentTime = player.duration - 5)
        return new Promise((resolve) => (player.onseeked = player.onerror = ({ type }) => resolve(type)))
      }, `${origin}/sound.wav`)
      assert.equal(outcome, 'seeked')
    }
  })

  test('answers beacons, keepalive fetches, module scripts and style sheets', async (t) => {
    const page = await (await openSite(t, browser)).tab('/?from')
    await mockAs(page, 'mock')
    const seen = await page.evaluate(async () => {
      const { http, reply } = window.mockloom
      const typed = (type, body) => reply(body, { headers: { 'content-type': type } })
      window.worker.use(
        http.post(
          '/log',
          async ({ request }) => new Response((await request.text()) + new URL(request.referrer).search),
        ),
        http.get('https://cdn.test/a.js', typed('text/javascript', 'export { default } from "./b.js"')),
        http.get('https://cdn.test/b.js', typed('text/javascript', 'export default "imported"')),
        http.get('https://cdn.test/a.css', typed('text/css', '@import "b.css";')),
        http.get('https://cdn.test/b.css', typed('text/css', 'body { margin: 3px }')),
      )
      navigator.sendBeacon('/log', 'beacon')
      const sheet = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: 'https://cdn.test/a.css' })
      await new Promise((resolve) => (document.head.appendChild(sheet).onload = sheet.onerror = resolve))
      const init = { method: 'POST', body: 'kept', keepalive: true }
      return [
        (await window.worker.waitForRequest('POST /log', { timeout: 60_000 })).body,
        await window.text('/log', init),
        await window.text(new Request('/log', init)),
        (await import('https://cdn.test/a.js')).default,
        getComputedStyle(document.body).marginTop,
      ]
    })
    assert.deepEqual(seen, ['beacon', 'kept?from', 'kept?from', 'imported', '3px'])
  })

  test('what a patch passes through is not decided again by the worker', async (t) => {
    const site = await openSite(t, browser, { '/real': send('text/plain', 'real'), '/padded': script('') })
    const page = await site.tab()
    await mockAs(page, 'mock')
    const seen = await page.evaluate(async () => {
      const { bypass, http, jsonp, passthrough, setupWorker } = window.mockloom
      const calls = []
      const patched = setupWorker(
        http.get('/real', async ({ request }) => {
          if (calls.push('fetch') > 1) return new Response('again')
          return new Response(`${await window.text(bypass(request))}, patched`)
        }),
        http.post('/real', () => void calls.push('xhr')),
        jsonp('/padded', () => (calls.push('jsonp'), passthrough())),
      )
      await patched.start({ mode: 'patch', quiet: true, onUnhandledRequest: 'bypass' })
      const answers = [await window.text('/real'), await window.jQuery.post('/real')]
      const tag = Object.assign(document.createElement('script'), { src: '/padded?callback=show' })
      await new Promise((resolve) => (document.head.appendChild(tag).onload = resolve))
      answers.push((await fetch('/absent')).url.slice(location.origin.length))
      const Kept = XMLHttpRequest
      await patched.stop()
      answers.push(await window.jQuery.ajax({ url: '/who', xhr: () => new Kept() }))
      return { answers, calls }
    })
    assert.deepEqual(seen, { answers: ['real, patched', 'real', '/absent', 'mock'], calls: ['fetch', 'xhr', 'jsonp'] })
  })

  test('a frame that was on its way during start is mocked once it has loaded', async (t) => {
    const site = await openSite(t, browser)
    const asked = new Promise((resolve) => (site.routes['/slow'] = (...exchange) => resolve(exchange)))
    const page = await site.tab()
    await page.evaluate(() => {
      const warned = new Promise((resolve) => (console.warn = resolve))
      window.answer = window.addFrame('/slow').then(async (frame) => {
        if (!frame.navigator.serviceWorker.controller) await warned
        return frame.text('/who')
      })
    })
    const exchange = await asked
    await mockAs(page, 'mock')
    html(...exchange)
    assert.equal(await page.evaluate(() => window.answer), 'mock')
  })

  test('start goes on with a newer script that takes over in the middle of it', async (t) => {
    const deaf =
      "addEventListener('message', (event) => event.data.mockloom === 'start' && event.stopImmediatePropagation())"
    const site = await openSite(t, browser, { '/mockServiceWorker.js': script(`${deaf};${workerScript}`) })
    const page = await site.tab()
    await page.evaluate(async () => {
      await navigator.serviceWorker.register('/mockServiceWorker.js')
      await navigator.serviceWorker.ready
    })
    site.routes['/mockServiceWorker.js'] = script(workerScript)
    await mockAs(page, 'mock')
    assert.equal(await who(page), 'mock')
  })

  test('start does not wait for an update of a script that will do, and reports one that has gone', async (t) => {
    const site = await openSite(t, browser)
    const page = await site.tab()
    await mockAs(page, 'first')
    let release
    const released = new Promise((resolve) => (release = resolve))
    site.routes['/mockServiceWorker.js'] = (...exchange) =>
      released.then(() => send('text/plain', '', {}, 404)(...exchange))
    await page.evaluate(() => {
      window.reported = new Promise((resolve) => (console.error = ({ message }) => resolve(message)))
      return window.worker.stop()
    })
    await mockAs(page, 'second')
    assert.equal(await who(page), 'second')
    release()
    assert.match(await page.evaluate(() => window.reported), /is missing \(status 404\)/)
  })
}
