// The least that node:http can do for a request: the ceiling for any server built on it.
import http from 'node:http'

const body = JSON.stringify({ id: 500, name: 'Resource 500' })
http
  .createServer((_request, response) => {
    response.writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': body.length }).end(body)
  })
  .listen(Number(process.argv[2]), '127.0.0.1')
