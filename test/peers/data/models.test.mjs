import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { describe, test } from 'node:test'
import mswData from '@mswjs/data'
import { printSchema } from 'graphql'
import * as mockloom from 'mockloom/data'
import { setupServer } from 'mockloom/node'
import { getResponse } from 'msw2'
import collectionScenarios from './collection-scenarios.mjs'
import factoryScenarios from './factory-scenarios.mjs'
import { observe } from './observe.mjs'

// A schema can be printed only by the copy of graphql that built it.
const graphqlBesideMockloom = createRequire(import.meta.resolve('mockloom/data'))('graphql')

const sender = (ask) => (handlers) => async (method, url, body) => {
  const response = await ask(
    handlers,
    new Request(url, { method, body, headers: { 'content-type': 'application/json' } }),
  )
  return { status: response.status, body: await response.json() }
}

async function fetchFrom(handlers, request) {
  const server = setupServer(...handlers)
  server.listen({ onUnhandledRequest: 'error' })
  return fetch(request).finally(server.close)
}

describe('the same scenario on mockloom and on @mswjs/data', () => {
  const describeError = ({ name, type, message }) => ({ name, type, message })
  for (const [name, scenario] of Object.entries(factoryScenarios)) {
    test(name, async () => {
      assert.deepEqual(
        await observe(
          scenario,
          { ...mockloom, printSchema: graphqlBesideMockloom.printSchema, serve: sender(fetchFrom) },
          describeError,
        ),
        await observe(scenario, { ...mswData, printSchema, serve: sender(getResponse) }, describeError),
      )
    })
  }
})

async function withExtensions(name) {
  const paths = ['', '/extensions', '/extensions/persist', '/extensions/sync']
  return Object.assign({}, ...(await Promise.all(paths.map((path) => import(name + path)))))
}
const [ours, mswData1] = await Promise.all(['mockloom/data', '@msw/data'].map(withExtensions))

describe('the same scenario on mockloom and on @msw/data', () => {
  // mockloom goes on to name the field and the value; the peer points to its log, or names an id of its own.
  const describeError = ({ code, message }) => ({
    code,
    message: message.replace(/ \(\d+\)/, '').replace(/(?<=the schema|unexpected error|another owner)[^]*/, ''),
  })
  for (const [name, scenario] of Object.entries(collectionScenarios)) {
    test(name, async (t) => {
      t.mock.method(console, 'error', () => {})
      assert.deepEqual(await observe(scenario, ours, describeError), await observe(scenario, mswData1, describeError))
    })
  }
})
