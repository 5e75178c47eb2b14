const nodeHttp = require('node:http')
const { text } = require('node:stream/consumers')
const { setTimeout: wait } = require('node:timers/promises')
const { http, HttpResponse } = require('mockloom')
const { useMocks } = require('mockloom/jest')

useMocks(http.get('http://api.test/late', () => wait(20).then(() => HttpResponse.text('late'))))

test('a late answer reaches node:http while timers and nextTick are faked', async () => {
  jest.useFakeTimers()
  try {
    const response = await new Promise((resolve) => nodeHttp.get('http://api.test/late', resolve))
    expect(await text(response)).toBe('late')
  } finally {
    jest.useRealTimers()
  }
})
