const STREAM = { headers: { accept: 'text/event-stream' } }
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }))

export async function sseWire({ sse, listen, log }) {
  const handler = sse('https://feed.test/:topic', ({ client, params, request, cookies, requestId }) => {
    log({ ...params }, request.method, cookies, typeof requestId)
    client.send({ data: 'plain' })
    client.send({ id: '7', event: 'price', data: { eur: 1 } })
    client.send({ data: 'two\nlines\r\nmore' })
    client.send({ data: 0 })
    client.send({ data: '' })
    client.send({ data: null })
    client.send({ event: 'tick' })
    client.send({ retry: 50 })
    client.dispatchEvent(new MessageEvent('custom', { data: 'x', lastEventId: '8' }))
    client.dispatchEvent(new Event('close'))
  })
  listen([handler])
  const response = await fetch('https://feed.test/news', STREAM)
  log(response.status, ...['content-type', 'cache-control', 'connection'].map((name) => response.headers.get(name)))
  log(await response.text())
  log(handler.info.path, handler.isUsed)
}

export async function sseNeedsAccept({ sse, http, listen, log }) {
  listen([
    sse('https://feed.test', ({ client }) => client.close()),
    http.get('https://feed.test', () => new Response('page')),
  ])
  log(await (await fetch('https://feed.test')).text())
}

export async function sseEventSource({ sse, listen, log }) {
  listen([
    sse('https://feed.test', ({ client, request }) => {
      const last = request.headers.get('last-event-id')
      client.send({ retry: 1 })
      client.send({ id: last ? '2' : '1', event: last ? 'again' : 'message', data: `after ${last}` })
      if (!last) client.close()
    }),
  ])
  const source = new EventSource('https://feed.test')
  for (const type of ['open', 'message', 'error', 'again']) {
    source.addEventListener(type, ({ data }) => log(type, data, source.readyState))
  }
  await next(source, 'again')
  source.close()
}

export async function msw2SseError({ sse, listen, log }) {
  let fail
  listen([
    sse('https://feed.test', ({ client }) => {
      client.send({ data: 'one' })
      fail = () => client.error()
    }),
  ])
  const reader = (await fetch('https://feed.test', STREAM)).body.getReader()
  log(new TextDecoder().decode((await reader.read()).value))
  fail()
  log(await reader.read().catch(() => 'rejected'))
}

export async function sseThrowsResponse({ sse, listen, log }) {
  listen([
    sse('https://feed.test', () => {
      throw new Response('no', { status: 401 })
    }),
  ])
  log((await fetch('https://feed.test', STREAM)).status)
}

export async function sseFinalize({ sse, listen, log }) {
  let finalized, end
  listen([
    sse('https://feed.test', ({ client, finalize }) => {
      finalized = new Promise((resolve) => finalize(() => resolve(log('finalized'))))
      client.send({ data: 'one' })
      end = () => client.close()
    }),
  ])
  const reader = (await fetch('https://feed.test', STREAM)).body.getReader()
  await reader.read()
  log('read')
  end()
  await Promise.all([reader.read(), finalized])
}

export async function sseForwards({ sse, listen, log, real }) {
  const { host } = await real(undefined, (request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' })
    response.write('data: one\n\nevent: price\nid: 4\ndata: two\n\ndata: secret\n\nevent: end\ndata: x\n\n')
  })
  listen([
    sse(`http://${host}/feed`, ({ client, server }) => {
      const source = server.connect()
      source.addEventListener('open', () => log('upstream open', source.readyState))
      source.addEventListener('message', (event) => {
        if (event.data !== 'secret') return
        event.preventDefault()
        client.send({ data: 'hidden' })
      })
    }),
  ])
  const source = new EventSource(`http://${host}/feed`)
  const seen = []
  for (const type of ['message', 'price']) source.addEventListener(type, ({ data }) => seen.push([type, data]))
  await next(source, 'end')
  source.close()
  log(seen.sort())
}
