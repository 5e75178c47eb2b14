import { createRequire } from 'node:module'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [library, task, count] = process.argv.slice(2)
const sinon = createRequire(import.meta.url)(library)

function oneTest() {
  const sandbox = sinon.createSandbox()
  const cart = { add: (sku, amount) => amount }
  const add = sandbox.stub(cart, 'add').returns(1)
  for (let amount = 0; amount < 10; amount++) cart.add('sku', amount)
  sandbox.assert.callCount(add, 10)
  sandbox.assert.calledWith(add, 'sku', 9)
  sandbox.restore()
}

function recordCalls(calls) {
  const spy = sinon.spy((index) => index)
  globalThis.gc()
  const before = process.memoryUsage().heapUsed
  const started = performance.now()
  for (let index = 0; index < calls; index++) spy(index, 'text')
  const milliseconds = performance.now() - started
  globalThis.gc()
  const megabytes = (process.memoryUsage().heapUsed - before) / 2 ** 20
  sinon.assert.callCount(spy, calls)
  return { milliseconds, megabytes }
}

reportFigure(task === 'test' ? await microsecondsPerCall(oneTest) : recordCalls(Number(count)))
