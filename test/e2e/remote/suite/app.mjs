// A server-rendered app that knows nothing of mocks. Under a name in loopback.test it stands for a real third party.
import http from 'node:http'
import { WebSocketServer } from 'ws'

const ask = (url) =>
  fetch(url).then(
    (response) => response.text(),
    (error) => error.message,
  )

const server = http.createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://app.test')
  const send = (type, body) =>
    response.writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*' }).end(body)
  if (pathname === '/') send('text/html', '<!doctype html><script src="/app.js"></script><h1>App</h1>')
  else if (pathname === '/app.js')
    send('text/javascript', 'window.text = (url, init) => fetch(url, init).then((r) => r.text(), (e) => e.name)')
  else if (pathname === '/ask') send('text/plain', await ask(searchParams.get('url')))
  else if (pathname === '/headers') send('application/json', JSON.stringify(request.headers))
  else if (pathname === '/go') response.writeHead(302, { location: searchParams.get('to') }).end()
  else response.writeHead(404).end()
})
new WebSocketServer({ server }).on('connection', (socket) =>
  socket.on('message', (data) => (String(data) === 'bye' ? socket.close(4000, 'real') : socket.send(`real ${data}`))),
)
server.listen(Number(process.env.PORT), '127.0.0.1')
