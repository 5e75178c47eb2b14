import { mock } from 'node:test'
import { parse } from 'graphql'

const echoWith =
  ({ HttpResponse }, by) =>
  ({ operationName, operationType, variables, query, cookies }) =>
    HttpResponse.json({ by, operationName, operationType, variables, query, cookies })

export default {
  async 'selecting GraphQL operations'({ msw, graphql, origin, serve, read, json }) {
    const api = graphql.link(`${origin}/graphql`)
    serve([
      api.query('User', echoWith(msw, 'name')),
      api.mutation('User', echoWith(msw, 'mutation')),
      api.query(/^List/, echoWith(msw, 'regexp')),
      api.query(parse('fragment F on T { a } query Doc { ...F }'), echoWith(msw, 'document')),
      api.query(({ variables }) => variables.pick === true, echoWith(msw, 'predicate')),
      api.mutation('Once', echoWith(msw, 'once'), { once: true }),
      api.operation(echoWith(msw, 'operation')),
    ])
    const results = []
    for (const query of [
      'query User { a }',
      'mutation User { a }',
      'query ListAll { a }',
      'query Doc { a }',
      'mutation Once { a }',
      'mutation Once { a }',
      'query user { a }',
    ]) {
      results.push(await read('/graphql', json({ query, variables: { id: 1 } })))
    }
    const picked = await read('/graphql', json({ query: 'query Other { a }', variables: { pick: true } }))
    return [results, picked, await read('/elsewhere', json({ query: 'query User { a }' }))]
  },

  async 'GraphQL over GET, plain text and multipart'({ msw, graphql, origin, serve, read }) {
    const api = graphql.link(`${origin}/graphql`)
    serve([
      api.query('User', echoWith(msw, 'name')),
      api.mutation('Upload', async ({ variables: { file, more, note } }) =>
        msw.HttpResponse.json([file.name, file.type, await file.text(), await more[0].text(), note]),
      ),
    ])
    const form = new FormData()
    form.set(
      'operations',
      JSON.stringify({ query: 'mutation Upload { a }', variables: { file: null, more: [null], note: 'n' } }),
    )
    form.set('map', JSON.stringify({ 0: ['variables.file'], 1: ['variables.more.0'] }))
    form.set('0', new File(['first'], 'a.txt', { type: 'text/plain' }))
    form.set('1', new File(['second'], 'b.txt'))
    return [
      await read(`/graphql?${new URLSearchParams({ query: 'query User { a }', variables: '{"id":1}' })}`, {
        headers: { cookie: 'a=1' },
      }),
      await read('/graphql', { method: 'POST', body: JSON.stringify({ query: 'query User { a }' }) }),
      await read('/graphql', { method: 'POST', body: form }),
    ]
  },

  async 'a spy as the resolver records one argument'({ msw, graphql, origin, serve, read, json }) {
    const spy = mock.fn(() => msw.HttpResponse.json({ data: {} }))
    serve([graphql.link(`${origin}/graphql`).query('A', spy)])
    await read('/graphql', json({ query: 'query A { a }', variables: { id: 1 } }))
    return spy.mock.calls[0].arguments.map(({ variables }) => variables)
  },

  async 'anonymous operations'({ msw, graphql, origin, serve, read, json, printed }) {
    const api = graphql.link(`${origin}/graphql`)
    serve([api.query('User', echoWith(msw, 'name')), api.operation(echoWith(msw, 'operation'))])
    return [
      await read('/graphql', json({ query: '{ a }' })),
      printed.map(([level, text]) => [level, text.split('\n')[0]]),
    ]
  },

  async 'requests that are not GraphQL'({ msw, graphql, origin, serve, read, json, printed }) {
    const echoBody = async ({ request }) => msw.HttpResponse.text(await request.text())
    serve([graphql.link(`${origin}/graphql`).operation(echoWith(msw, 'operation')), msw.http.all('*', echoBody)])
    const bodies = [
      json({ a: 1 }),
      { method: 'POST', body: 'words' },
      { ...json({ query: '{ a }' }), method: 'PUT' },
      json({ query: 'query A {' }),
    ]
    return [
      await Promise.all(bodies.map((init) => read('/graphql', init))),
      printed.map(([level, text]) => [level, text.split('\n')[0]]),
    ]
  },

  'what a GraphQL handler says about itself'({ graphql }) {
    const api = graphql.link('http://a.test/graphql')
    const handlers = [
      api.query('A', () => {}),
      api.mutation(/a/, () => {}),
      api.query(
        () => true,
        () => {},
      ),
      api.operation(() => {}),
    ]
    const refusals = ['mutation A { a }', '{ a }'].map((source) => {
      try {
        return api.query(parse(source), () => {})
      } catch (error) {
        return error.message
      }
    })
    return [handlers.map(({ info }) => [info.header, info.operationType]), refusals]
  },

  async 'running a GraphQL handler by hand'({ msw, graphql, json }) {
    const handler = graphql.link('http://a.test/graphql').query('A', echoWith(msw, 'name'))
    const request = (query) => new Request('http://a.test/graphql', json({ query, variables: { a: 1 } }))
    const { parsedResult, response } = await handler.run({ request: request('query A { a }'), requestId: 'id' })
    const viaList = await msw.getResponse([handler], request('query A { a }'))
    return [
      parsedResult,
      await response.json(),
      await viaList.json(),
      await handler.test({ request: request('query B { a }') }),
    ]
  },
}
