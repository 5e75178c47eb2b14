// What of the browser's features needs no browser: JSONP's wire format, jsdom, and stories outside Storybook.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { describe, test } from 'node:test'
import vm from 'node:vm'
import { Window } from 'happy-dom'
import { JSDOM, VirtualConsole } from 'jsdom'
import { delay, http, HttpResponse, jsonp, reply, setupWorker } from 'mockloom'
import { applyRequestHandlers, getWorker, initialize, mswDecorator, mswLoader } from 'mockloom/storybook'
import { captureConsole, listening } from '../../support/servers.mjs'

const require = createRequire(import.meta.url)

describe('jsonp', () => {
  const call = async (path) => {
    const response = await fetch(`https://ads.test${path}`)
    const code = await response.text()
    let data
    vm.runInThisContext(`(cb) => { ${code} }`)((value) => (data = value))
    return { response, code, data }
  }

  test('calls the callback with any data, and the data stays data', async (t) => {
    const server = listening(t, [])
    const texts = ['</script><!--', '\u2028\u2029', '"); throw 1; ("', '{"a":1}', '\\', '']
    const values = [
      ...texts,
      texts,
      { __proto__: null, ['__proto__']: { admin: true } },
      { ',"__proto__":': 1 },
      0,
      null,
    ]
    for (const value of values) {
      server.use(jsonp('https://ads.test/slot', reply(value)))
      const { response, code, data } = await call('/slot?callback=cb')
      assert.equal(JSON.stringify(data), JSON.stringify(value))
      assert.doesNotMatch(code, /[<\u2028\u2029]/)
      assert.equal(response.headers.get('content-type'), 'text/javascript; charset=utf-8')
      assert.equal(response.headers.get('content-length'), String(Buffer.byteLength(code)))
    }
    const mislabelled = () => new Response('1); throw (2', { headers: { 'content-type': 'application/json' } })
    server.use(jsonp('https://ads.test/slot', mislabelled))
    assert.equal((await call('/slot?callback=cb')).data, '1); throw (2')
  })

  test('refuses a callback that is no plain name, without running the resolver or using the handler up', async (t) => {
    const resolver = t.mock.fn(() => HttpResponse.json(1))
    listening(t, [jsonp('https://ads.test/slot', resolver, { once: true })])
    for (const name of ['', 'alert(1)', 'a;b', 'a..b', 'a.', '1a', 'a[0]', 'a\n', 'a b', '<b>', 'a'.repeat(257)]) {
      const response = await fetch(`https://ads.test/slot?callback=${encodeURIComponent(name)}`)
      assert.equal(response.status, 400, name)
      assert.match(await response.text(), /^A JSONP callback must be a name/)
    }
    assert.equal(resolver.mock.callCount(), 0)
    assert.equal(await (await fetch('https://ads.test/slot?callback=$.a_1.B')).text(), '/**/$.a_1.B(1);')
  })

  test('a request with no callback is a near miss', async (t) => {
    const errors = captureConsole(t, 'error')
    listening(t, [jsonp('https://ads.test/slot', reply(1), { callbackParam: 'cb' })])
    await assert.rejects(fetch('https://ads.test/slot?callback=a'))
    assert.match(errors.join(), /browser\.test\.mjs:\d+\)\n +query cb +expected/)
    assert.throws(() => jsonp('/slot', reply(1), { callbackParam: '' }), /`callbackParam` is .*Give a query key/)
  })

  test('answers jQuery in jsdom, and leaves other scripts and the prototype alone', async (t) => {
    const virtualConsole = new VirtualConsole()
    const { window } = new JSDOM('', { url: 'https://app.test/', runScripts: 'outside-only', virtualConsole })
    window.eval(readFileSync(require.resolve('jquery'), 'utf8'))
    globalThis.document = window.document
    t.after(() => (delete globalThis.document, window.close()))
    const members = () => Object.entries(Object.getOwnPropertyDescriptors(window.HTMLScriptElement.prototype))
    const before = members()
    const server = listening(t, [
      jsonp('https://ads.test/slot', reply({ ad: 1 })),
      http.get('https://ads.test/moved', ({ request }) => Response.redirect(request.url.replace('moved', 'slot'))),
      http.get('https://ads.test/code', reply('window.ran = 1 + 1')),
    ])
    const ajax = (url) => Promise.resolve(window.jQuery.ajax({ url, dataType: 'jsonp' }))
    assert.deepEqual(
      [await ajax('https://ads.test/slot'), await ajax('https://ads.test/moved')],
      [{ ad: 1 }, { ad: 1 }],
    )

    const script = window.document.createElement('script')
    script.setAttribute('src', 'https://ads.test/code?callback=unused')
    assert.equal(script.src, 'https://ads.test/code?callback=unused')
    window.document.head.appendChild(script).remove()
    await new Promise((resolve) => (script.onload = resolve))
    assert.equal(window.ran, 2)

    const plain = Object.assign(window.document.createElement('script'), { src: 'https://cdn.test/sdk?key=1' })
    assert.ok(plain.matches('[src="https://cdn.test/sdk?key=1"]'))
    const unsent = Object.assign(window.document.createElement('script'), { src: 'https://ads.test/slot?callback=a' })
    server.close()
    assert.ok(unsent.hasAttribute('src'))
    assert.equal(server.requests().length, 4)
    assert.deepEqual(members(), before)
  })

  test('answers in happy-dom, which does not try the script itself', async (t) => {
    const window = new Window({ url: 'https://app.test/', settings: { disableJavaScriptFileLoading: true } })
    globalThis.document = window.document
    t.after(() => (delete globalThis.document, window.happyDOM.close()))
    listening(t, [jsonp('https://ads.test/slot', reply({ ad: 1 }))])
    const seen = []
    window.show = (data) => seen.push(data)
    const script = Object.assign(window.document.createElement('script'), {
      src: 'https://ads.test/slot?callback=show',
    })
    script.addEventListener('error', () => seen.push('error'))
    window.document.head.append(script)
    await new Promise((resolve) => script.addEventListener('load', resolve))
    assert.deepEqual(seen, [{ ad: 1 }])
  })
})

test('setupWorker in plain Node points to setupServer', () => {
  assert.throws(() => setupWorker(), /non-browser environment\. Use `setupServer`/)
})

test('the Storybook add-on takes every form of parameters.msw', async (t) => {
  assert.throws(getWorker, /Call `initialize\(\)`/)
  const answering = (text) => http.get('https://api.test/who', reply(text))
  const who = async () => (await fetch('https://api.test/who')).text()
  const worker = initialize({ onUnhandledRequest: 'block' }, [answering('initial')])
  t.after(worker.close)
  assert.equal(getWorker(), worker)
  const story = answering('story')
  for (const msw of [
    [story],
    { handlers: [story] },
    { handlers: { off: null, one: story } },
    { handlers: { list: [story] } },
  ]) {
    for (const apply of [
      () => mswLoader({ parameters: { msw } }),
      () => mswLoader()({ parameters: { msw } }),
      () =>
        assert.equal(
          mswDecorator(() => 'rendered', { parameters: { msw } }),
          'rendered',
        ),
      () => applyRequestHandlers(msw),
    ]) {
      await apply()
      assert.equal(await who(), 'story')
      await mswLoader({ parameters: {} })
      assert.equal(await who(), 'initial')
    }
  }
  await assert.rejects(
    mswLoader({ parameters: { msw: { handlers: { user: [story, 'oops'] } } } }),
    /`parameters\.msw\.handlers\.user\[1\]` is .oops., not a handler/,
  )
})

test('a change of story cancels the timers of pending delays, and a new render does not', async (t) => {
  t.after(initialize({ onUnhandledRequest: 'block' }).close)
  t.mock.timers.enable({ apis: ['setTimeout'] })
  let resumed = 0
  const slow = http.get('https://api.test/slow', async () => (await delay(5000), HttpResponse.json(++resumed)))
  const show = (id) => mswLoader({ id, parameters: { msw: [slow] } })
  const outcomeAfter = async (nextStory) => {
    await show('first')
    const started = new Promise((resolve) => getWorker().events.once('request:start', resolve))
    const outcome = fetch('https://api.test/slow').then(
      (response) => response.status,
      (error) => error.name,
    )
    await started
    await show(nextStory)
    t.mock.timers.tick(5000)
    return [await outcome, resumed]
  }
  assert.deepEqual(await outcomeAfter('second'), ['AbortError', 0])
  assert.deepEqual(await outcomeAfter('first'), [200, 1])
})

test('an XHR timeout too long for a timer does not fire at once', async (t) => {
  globalThis.XMLHttpRequest = new JSDOM().window.XMLHttpRequest
  listening(t, [http.get('https://api.test/slow', reply('late', { delay: 20 }))])
  t.after(() => delete globalThis.XMLHttpRequest)
  const xhr = Object.assign(new globalThis.XMLHttpRequest(), { timeout: 2 ** 32 - 1 })
  xhr.open('GET', 'https://api.test/slow')
  xhr.send()
  await new Promise((resolve) => (xhr.onloadend = resolve))
  assert.equal(xhr.responseText, 'late')
})
