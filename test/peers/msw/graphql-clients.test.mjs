import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client'
import { BatchHttpLink } from '@apollo/client/link/batch-http'
import { Client, fetchExchange } from '@urql/core'
import { GraphQLClient } from 'graphql-request'
import { HttpResponse } from 'mockloom'
import { graphql } from 'mockloom/graphql'
import { listening } from '../../support/servers.mjs'

const url = 'https://api.test/graphql'
const GetUser = gql('query GetUser($id: ID!) { user(id: $id) { id name } }')
const Rename = gql('mutation Rename($name: String!) { rename(name: $name) { id name } }')
const Denied = gql('query Denied { secret }')
const user = (id) => ({ __typename: 'User', id, name: `User ${id}` })

const api = graphql.link(url)
const handlers = [
  api.query(GetUser, ({ variables }) => HttpResponse.json({ data: { user: user(variables.id) } })),
  api.query(Denied, () => HttpResponse.json({ errors: [{ message: 'Not allowed' }] })),
  api.schema(
    'type User { id: ID! name: String! } type Query { secret: Int } type Mutation { rename(name: String!): User }',
  ),
]

function apollo(link) {
  const client = new ApolloClient({ link, cache: new InMemoryCache() })
  return {
    query: async (query, variables) => (await client.query({ query, variables })).data,
    mutate: async (mutation, variables) => (await client.mutate({ mutation, variables })).data,
  }
}

function urql(options) {
  const client = new Client({ url, exchanges: [fetchExchange], ...options })
  const run = (kind) => async (document, variables) => {
    const { data, error } = await client[kind](document, variables)
    if (error) throw error
    return data
  }
  return { query: run('query'), mutate: run('mutation') }
}

function graphqlRequest() {
  const client = new GraphQLClient(url)
  return { query: client.request.bind(client), mutate: client.request.bind(client) }
}

const clients = {
  'Apollo Client': () => apollo(new HttpLink({ uri: url })),
  'Apollo Client with GET': () => apollo(new HttpLink({ uri: url, useGETForQueries: true })),
  'Apollo Client with batches': () => apollo(new BatchHttpLink({ uri: url })),
  urql: () => urql({ preferGetMethod: false }),
  'urql with GET': () => urql({ preferGetMethod: true }),
  'graphql-request': graphqlRequest,
}

for (const [name, connect] of Object.entries(clients)) {
  test(`${name} queries, mutates and sees errors`, async (t) => {
    const server = listening(t, handlers)
    const { query, mutate } = connect()
    const [first, second, renamed] = await Promise.all([
      query(GetUser, { id: '1' }),
      query(GetUser, { id: '2' }),
      mutate(Rename, { name: 'Ada' }),
    ])
    assert.deepEqual([first.user, second.user, renamed.rename.name], [user('1'), user('2'), 'Ada'])
    assert.equal(server.requests().length, name.includes('batches') ? 1 : 3)
    await assert.rejects(query(Denied), /Not allowed/)
    server.verify()
  })
}

test('urql uploads a file', async (t) => {
  listening(t, [
    api.mutation('Upload', async ({ variables }) =>
      HttpResponse.json({ data: { upload: await variables.input.file.text() } }),
    ),
  ])
  const input = { file: new File(['abc'], 'a.txt') }
  assert.deepEqual(await urql().mutate(gql('mutation Upload($input: Input!) { upload(input: $input) }'), { input }), {
    upload: 'abc',
  })
})

test('graphql-request sends a batch', async (t) => {
  listening(t, handlers)
  const results = await new GraphQLClient(url).batchRequests(
    ['1', '2'].map((id) => ({ document: GetUser, variables: { id } })),
  )
  assert.deepEqual([results[0].data.user, results[1].data.user], [user('1'), user('2')])
})
