import { buffer } from 'node:stream/consumers'
import { answer } from './cases.mjs'

/** Serves the cases for real. */
export async function serveCases(message, response) {
  const body = await buffer(message).catch(() => [])
  const url = `http://${message.headers.host}${message.url}`
  const reply = answer({ method: message.method, url, headers: new Map(Object.entries(message.headers)), body })
  if (reply === 'reset') message.socket.destroy()
  else if (reply !== 'hang') response.writeHead(reply.status, reply.headers.flat()).end(reply.body)
}
