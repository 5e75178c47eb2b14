// What the contract's server does, in terms of the Fetch standard alone, so that a browser can load it and so
// that a real server can serve it without the package.

export const PLAIN_TEXT = Array.from({ length: 4000 }, (_, row) => `row ${row} ü`).join('\n')
export const CHUNK_BYTES = 64 * 1024
export const FLOOD_CHUNKS = 640

export const everyByte = (length) => Uint8Array.from({ length }, (_, index) => (index * 7) % 256)

/** A short stand-in for bytes. */
export function fingerprint(bytes) {
  return `${bytes.length}:${new Uint8Array(bytes).reduce((sum, byte) => (sum * 31 + byte) >>> 0, 0)}`
}

const encode = (text) => new TextEncoder().encode(text)
const json = (value) => new Response(JSON.stringify(value), { headers: { 'content-type': 'application/json' } })
const compress = (format) =>
  new Response(new Response(PLAIN_TEXT).body.pipeThrough(new CompressionStream(format))).arrayBuffer()

/** Headers that a client's code sets. Those that a transport adds differ from one to the next. */
const OWN_HEADER = /^(x-(?!mockloom)|authorization$|content-type$)/

async function describe({ request }) {
  const { pathname, search } = new URL(request.url)
  const bytes = new Uint8Array(await request.arrayBuffer())
  return json({
    method: request.method,
    target: pathname + search,
    headers: Object.fromEntries([...request.headers].filter(([name]) => OWN_HEADER.test(name))),
    body: bytes.length > 200 ? fingerprint(bytes) : new TextDecoder().decode(bytes),
  })
}

/**
 * Resolvers by the first segment of the path. Each gets `{ request, argument }`, where `argument` is the second.
 * `packed` may give bodies in codings that the web platform cannot write, such as `br`.
 */
export function createRoutes(packed = {}) {
  const events = new Map()
  const eventOf = (name) => {
    if (!events.has(name)) {
      const event = {}
      event.happened = new Promise((resolve) => (event.happen = resolve))
      events.set(name, event)
    }
    return events.get(name)
  }
  const pulls = new Map()

  return {
    echo: describe,
    mirror: ({ request }) => new Response(request.body),
    ignore: () => new Response('unread'),
    status: ({ argument }) =>
      new Response(/^(204|205|304)$/.test(argument) ? null : `status ${argument}`, {
        status: Number(argument),
        statusText: 'As Asked',
      }),
    empty: () => new Response(null),
    text: () => new Response('größe 🧵', { headers: { 'content-type': 'text/plain; charset=utf-8' } }),
    bytes: ({ argument }) => new Response(everyByte(Number(argument))),
    headers: () =>
      new Response('ok', {
        headers: [
          ['x-many', 'one'],
          ['x-many', 'two'],
          ['x-empty', ''],
          ['x-latin', 'café'],
          ['set-cookie', 'a=1; Expires=Wed, 21 Oct 2015 07:28:00 GMT'],
          ['set-cookie', 'b=2; Max-Age=0'],
        ],
      }),
    async form({ request }) {
      const fields = []
      for (const [name, value] of await request.formData()) {
        const file = typeof value !== 'string' && [
          value.name,
          value.type,
          fingerprint(new Uint8Array(await value.arrayBuffer())),
        ]
        fields.push([name, file || value])
      }
      return json(fields)
    },
    async packed({ request, argument }) {
      const bytes = new Uint8Array(packed[argument] ?? (await compress(argument)))
      const halves = () =>
        new ReadableStream({
          start(controller) {
            controller.enqueue(bytes.slice(0, 100))
            controller.enqueue(bytes.slice(100))
            controller.close()
          },
        })
      return new Response(request.url.endsWith('?streamed') ? halves() : bytes, {
        headers: { 'content-type': 'text/plain; charset=utf-8', 'content-encoding': argument.replace('-raw', '') },
      })
    },
    mislabelled({ request, argument }) {
      const unended = () => new ReadableStream({ start: (controller) => controller.enqueue(encode('plain after all')) })
      const body = request.url.endsWith('?unended') ? unended() : 'plain after all'
      return new Response(body, { headers: { 'content-encoding': argument } })
    },
    redirect({ request, argument }) {
      const location = new URL(request.url).searchParams.get('to')
      return new Response('moved', { status: Number(argument), headers: location === null ? {} : { location } })
    },
    hops: ({ argument }) =>
      argument === '0'
        ? new Response('arrived')
        : new Response(null, { status: 302, headers: { location: `${argument - 1}` } }),

    // These let a client wait for what happens in a handler, and the other way round, with no sleep.
    await: async ({ argument }) => json(await eventOf(argument).happened),
    signal({ argument }) {
      eventOf(argument).happen(true)
      return json(true)
    },
    pending({ request, argument }) {
      request.signal.addEventListener('abort', () => eventOf(`${argument}-aborted`).happen(true))
      eventOf(`${argument}-arrived`).happen(true)
      return new Promise(() => {})
    },
    feed: ({ argument }) =>
      new Response(
        new ReadableStream({
          start(controller) {
            controller.enqueue(encode('first'))
            void eventOf(`${argument}-end`).happened.then(() => {
              controller.enqueue(encode('last'))
              controller.close()
            })
            void eventOf(`${argument}-break`).happened.then(() => controller.error(new Error('the feed broke')))
          },
          cancel: () => eventOf(`${argument}-cancelled`).happen(true),
        }),
        { headers: { 'content-type': 'application/octet-stream' } },
      ),
    flood({ argument }) {
      pulls.set(argument, 0)
      const pull = (controller) => {
        if (pulls.get(argument) === FLOOD_CHUNKS) return controller.close()
        pulls.set(argument, pulls.get(argument) + 1)
        controller.enqueue(new Uint8Array(CHUNK_BYTES))
      }
      return new Response(new ReadableStream({ pull }))
    },
    pulls: ({ argument }) => json(pulls.get(argument)),
  }
}

/** The routes as handlers for each of these origins. `http` is the package's. */
export function contractHandlers(http, origins, routes = createRoutes()) {
  return origins.flatMap((origin) =>
    Object.entries(routes).flatMap(([name, resolve]) =>
      [`${origin}/${name}`, `${origin}/${name}/*`].map((path) =>
        http.all(path, ({ request }) => resolve({ request, argument: argumentOf(request.url) })),
      ),
    ),
  )
}

export function argumentOf(url) {
  return new URL(url).pathname.split('/')[2]
}
