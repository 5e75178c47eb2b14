// What an XMLHttpRequest sees of one server. It runs in a browser and in the DOM emulators, on the real class and on ours.
const GZIPPED = Uint8Array.from(atob('H4sIAAAAAAAAAytITM5OTQEAELT2IQYAAAA='), (character) => character.charCodeAt(0))
const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0))

/** The server, as a function from a request to `{ status, headers, body }` or to the name of a fault. */
export function answer({ method, url, headers, body }) {
  const { pathname, searchParams } = new URL(url)
  const typed = (type, content, more) => ({
    status: 200,
    headers: [['content-type', type], ['content-length', `${content.length}`], ...(more ?? [])],
    body: content,
  })
  const [, route, detail] = pathname.split('/')
  if (route === 'fault') return detail
  if (route === 'status') return { status: Number(detail), headers: [['content-length', '0']], body: null }
  if (route === 'loop') return { status: 302, headers: [['location', '/loop']], body: null }
  if (route === 'redirect')
    return { status: Number(detail), headers: [['location', searchParams.get('to')]], body: null }
  if (route === 'gzip') return typed('text/plain', GZIPPED, [['content-encoding', 'gzip']])
  if (route === 'latin') return typed('text/plain; charset=iso-8859-1', bytes('caf\xe9'))
  if (route === 'bom') return typed('text/plain', bytes('\xff\xfeh\0i\0'))
  if (route === 'json') return typed('application/json', bytes('{"a":"\xc3\xa9"}'))
  if (route === 'xml') return typed('application/xml', bytes('<a><b>1</b></a>'))
  if (route === 'html') return typed('text/html', bytes('<title>t</title><p>1'))
  if (route === 'headers') {
    return typed('text/plain', bytes('ok'), [
      ['X-Many', '1'],
      ['x-many', '2'],
      ['set-cookie', 'hidden=1; Path=/nowhere'],
    ])
  }
  const type = headers.get('content-type') ?? null
  const boundary = /boundary=(.*)/.exec(type)?.[1] ?? 'none at all'
  const seen = { method, type, token: headers.get('x-token') ?? null, body: String.fromCharCode(...body) }
  return typed('application/json', bytes(JSON.stringify(seen).replaceAll(boundary, 'BOUNDARY')))
}

const PROGRESS = ['loadstart', 'progress', 'load', 'error', 'abort', 'timeout', 'loadend']

async function show(value) {
  if (value?.nodeType === 9) return `document ${value.documentElement.nodeName} ${value.documentElement.textContent}`
  if (value instanceof ArrayBuffer) return `buffer ${new Uint8Array(value)}`
  if (value instanceof Blob) return `blob ${value.size} ${value.type}`
  return value
}

function attempt(action) {
  try {
    return action() ?? 'allowed'
  } catch (error) {
    return error.name
  }
}

async function exchange(path, { method = 'GET', body, async = true, prepare, after } = {}) {
  const xhr = new XMLHttpRequest()
  const events = []
  const note = (line) => events.at(-1) === line || events.push(line)
  xhr.onreadystatechange = () => note(`state ${xhr.readyState} ${xhr.status}`)
  for (const type of PROGRESS) {
    xhr.addEventListener(type, ({ loaded, total }) => note(`${type} ${loaded > 0} ${total === loaded}`))
    // With nothing to upload Chromium still reports to `upload`, against the standard.
    if (!body) continue
    xhr.upload?.addEventListener(type, ({ loaded, total }) => note(`upload ${type} ${loaded > 0} ${total === loaded}`))
  }
  const ended = new Promise((resolve) => xhr.addEventListener('loadend', () => Promise.resolve().then(resolve)))
  xhr.open(method, path, async)
  prepare?.(xhr)
  const sent = attempt(() => xhr.send(body))
  after?.(xhr)
  if (async) await ended
  const { readyState, status, statusText, responseURL } = xhr
  const headers = ['content-type', 'X-MANY', 'set-cookie'].map((name) => xhr.getResponseHeader(name))
  const xml = await show(attempt(() => xhr.responseXML))
  const response = await show(xhr.response)
  return { events, result: { sent, readyState, status, statusText, responseURL, headers, response, xml } }
}

/** For the cases in which browsers disagree about progress events. */
const withoutEvents = ({ result }) => ({ result })
const as = (responseType) => ({ prepare: (xhr) => (xhr.responseType = responseType) })
const post = (body, rest) => exchange('/echo', { method: 'POST', body, ...rest })
const abortAt = (state) => ({
  prepare: (xhr) => xhr.addEventListener('readystatechange', () => xhr.readyState === state && xhr.abort()),
})

function form() {
  const data = new FormData()
  data.append('note', 'é\r\nline')
  data.append('file', new File([bytes('\0\xff')], 'a b.bin', { type: 'image/png' }))
  return data
}

export const cases = {
  text: () => exchange('/json#fragment'),
  'relative URL': () => exchange('../json?a=1'),
  json: () => exchange('/json', as('json')),
  'broken json': () => exchange('/xml', as('json')),
  arraybuffer: () => exchange('/latin', as('arraybuffer')),
  blob: () => exchange('/json', as('blob')),
  'xml by default': () => exchange('/xml'),
  'html document': () => exchange('/html', as('document')),
  charset: () => exchange('/latin'),
  'byte order mark': () => exchange('/bom'),
  overrideMimeType: () => exchange('/json', { prepare: (xhr) => xhr.overrideMimeType('text/plain; charset=latin1') }),
  gzip: () => exchange('/gzip').then(withoutEvents),
  headers: () => exchange('/headers'),
  HEAD: () => exchange('/json', { method: 'head' }),
  204: () => exchange('/status/204'),
  500: () => exchange('/status/500'),
  'text body': () => post('é'),
  'empty body': () => post(''),
  'body of a GET': () => exchange('/echo', { body: 'dropped' }),
  'binary body': () => post(bytes('a\0\xffb').subarray(1, 3)),
  'blob body': () => post(new Blob(['ab'], { type: 'text/csv' })),
  'search params': () => post(new URLSearchParams({ a: 'b c' })),
  form: () => post(form()),
  'document body': () => post(new DOMParser().parseFromString('<a>1</a>', 'application/xml')),
  'request headers': () =>
    post('{}', {
      prepare(xhr) {
        xhr.setRequestHeader('Content-Type', 'application/json')
        xhr.setRequestHeader('x-token', ' a ')
        xhr.setRequestHeader('X-Token', 'b')
      },
    }),
  'redirect 302': () => exchange('/redirect/302?to=/echo', { method: 'POST', body: 'x' }),
  'redirect 307': () => exchange('/redirect/307?to=/echo', { method: 'PUT', body: 'x' }),
  'redirect loop': () => exchange('/loop'),
  reset: () => exchange('/fault/reset'),
  timeout: () => exchange('/fault/hang', { prepare: (xhr) => (xhr.timeout = 20) }),
  'timeout set late': () => exchange('/fault/hang', { after: (xhr) => (xhr.timeout = 20) }),
  'abort at once': () => post('x', { after: (xhr) => xhr.abort() }),
  'abort at the head': () => exchange('/json', abortAt(2)),
  'abort in the body': () => exchange('/json', abortAt(3)).then(withoutEvents),
  reopened: () =>
    exchange('/fault/hang', {
      after(xhr) {
        xhr.open('GET', '/json')
        xhr.send()
      },
    }),
  misuse() {
    const xhr = new XMLHttpRequest()
    const result = [
      attempt(() => xhr.send()),
      attempt(() => xhr.setRequestHeader('a', 'b')),
      attempt(() => xhr.open('a b', '/')),
      attempt(() => xhr.open('TRACE', '/')),
      attempt(() => xhr.open('GET', 'http://')),
      attempt(() => xhr.open('GET', '/json')),
      attempt(() => xhr.setRequestHeader('a b', 'c')),
      attempt(() => xhr.setRequestHeader('a', 'b\nc')),
      attempt(() => void (xhr.responseType = 'json')),
      attempt(() => xhr.responseText),
      [xhr.DONE, XMLHttpRequest.LOADING, String(xhr), xhr.onload, xhr.getAllResponseHeaders()],
    ]
    return { result }
  },
  'sync text': () => exchange('/json', { async: false }),
  'sync redirect': () => exchange('/redirect/301?to=/json', { async: false }),
  'sync reset': () => exchange('/fault/reset', { async: false }),
}

export async function observe(names = Object.keys(cases)) {
  const seen = {}
  for (const name of names) seen[name] = await cases[name]()
  return JSON.parse(JSON.stringify(seen))
}

/** The same server as a handler, which answers synchronously unless it has to read the body. */
export function handlerOf({ http, HttpResponse, fault }) {
  const respond = (request, body) => {
    const reply = answer({ method: request.method, url: request.url, headers: request.headers, body })
    return typeof reply === 'string' ? fault[reply]() : new HttpResponse(reply.body, reply)
  }
  return http.all('*', ({ request }) =>
    request.url.endsWith('/echo')
      ? request.arrayBuffer().then((body) => respond(request, new Uint8Array(body)))
      : respond(request, []),
  )
}
