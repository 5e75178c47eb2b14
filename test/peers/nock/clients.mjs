import http from 'node:http'
import https from 'node:https'

/** Our explanation of a miss follows an empty line. */
export const errorOf = (error) => ({
  error: String(error.message).split('\n\n')[0],
  code: error.code,
  status: error.statusCode,
})

/** One request with node:http. Gives the response as plain data, or the error. */
export function send(url, { body, encoding = 'utf8', ...options } = {}) {
  return new Promise((resolve) => {
    const request = (url.startsWith('https:') ? https : http).request(url, options, (response) => {
      const chunks = []
      const { statusCode: status, headers, rawHeaders, statusMessage } = response
      response.on('data', (chunk) => chunks.push(chunk))
      response.on('error', (error) => resolve({ status, broken: error.message }))
      response.on('end', () => {
        const answer = { status, headers: { ...headers }, body: Buffer.concat(chunks).toString(encoding) }
        resolve(
          Object.defineProperties(answer, {
            rawHeaders: { value: rawHeaders },
            statusMessage: { value: statusMessage },
          }),
        )
      })
    })
    request.on('error', (error) => resolve(errorOf(error)))
    request.end(body)
  })
}

export const post = (url, body, type, options) =>
  send(url, { method: 'POST', body, headers: type ? { 'content-type': type } : {}, ...options })

/** `1` for each request that got a 200 and `0` for each other, after `declare` has made a fresh mock for it. */
export async function hits(nock, declare, requests) {
  let results = ''
  for (const request of requests) {
    nock.cleanAll()
    declare()
    const { status } = await (typeof request === 'string' ? send(request) : request())
    results += Number(status === 200)
  }
  return results
}

export function thrownBy(action) {
  try {
    action()
    return 'nothing'
  } catch (error) {
    return `${error.name}: ${error.message.split('\n\n')[0]}`
  }
}
