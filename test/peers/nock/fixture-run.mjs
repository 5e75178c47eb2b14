// Makes the same calls under `nock.back`, to record them or to replay them, and prints what the clients got.
// Usage: node fixture-run.mjs MODULE MODE FOLDER FIXTURE ORIGIN [fetch]
import got from 'got'

const [specifier, mode, folder, fixture, origin, withFetch] = process.argv.slice(2)
const { default: nock } = await import(specifier)
nock.back.fixtures = folder
nock.back.setMode(mode)
const { nockDone, context } = await nock.back(fixture, { recorder: { enable_reqheaders_recording: true } })

const calls = [
  ['/spaced-json'],
  ['/gzip'],
  ['/binary'],
  ['/chunked'],
  ['/missing'],
  ['/echo?q=a%20b&list[]=1&list[]=2&percent=%2541'],
  ['/echo', { method: 'POST', json: { name: 'é', 'a.b': [1] } }],
  ['/echo', { method: 'POST', form: { a: '1 2' } }],
  ['/echo', { method: 'PUT', body: Buffer.from([0xff, 0x01]) }],
]
const answers = []
for (const [path, options] of calls) {
  const { statusCode, rawBody, headers } = await got(origin + path, {
    throwHttpErrors: false,
    retry: { limit: 0 },
    ...options,
  })
  const isJson = headers['content-type'] === 'application/json'
  answers.push([statusCode, isJson ? JSON.parse(rawBody) : Buffer.from(rawBody).toString('latin1')])
}
if (withFetch) answers.push(await (await fetch(`${origin}/echo`, { method: 'POST', body: 'by fetch' })).text())

// nock 14 and 15 note a call a moment after its client has the answer.
while (context.isRecording && nock.recorder.play().length < answers.length) await new Promise(setImmediate)
nockDone()
context.assertScopesFinished()
process.stdout.write(JSON.stringify(answers), () => process.exit(0))
