// `graphql.mjs PACKAGE COUNT`: one query with new variables each time, which the last of COUNT handlers answers.
import assert from 'node:assert/strict'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [name, count] = [process.argv[2], Number(process.argv[3])]
const msw = await import(name)
const { graphql } = name === 'msw3' ? await import('msw3/graphql') : msw
const { setupServer } = await import(`${name}/node`)

const url = 'https://api.test/graphql'
const api = graphql.link(url)
const handlers = Array.from({ length: count }, (_, index) =>
  api.query(`GetUser${index}`, ({ variables }) =>
    msw.HttpResponse.json({ data: { user: { id: variables.id, name: 'Ada' } } }),
  ),
)
setupServer(...handlers).listen({ [name === 'msw3' ? 'onUnhandledFrame' : 'onUnhandledRequest']: 'error' })

const query = `query GetUser${count - 1}($id: ID!) { user(id: $id) { id name } }`
reportFigure(
  await microsecondsPerCall(async (id) => {
    const body = JSON.stringify({ query, variables: { id } })
    const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    assert.equal((await response.json()).data.user.id, id)
  }),
)
