// @vitest-environment jsdom
import { QueryClient, QueryClientProvider, useMutation, useQuery, useQueryClient } from '@tanstack/react-query'
import { cleanup, configure, fireEvent, render, screen } from '@testing-library/react'
import axios from 'axios'
import { fault, http, HttpResponse, reply, sequence } from 'mockloom'
import { useMocks } from 'mockloom/vitest'
import { afterEach, expect, test } from 'vitest'

function Todos() {
  const client = useQueryClient()
  const { data, error } = useQuery({
    queryKey: ['todos'],
    async queryFn({ signal }) {
      const response = await fetch('/api/todos', { signal })
      if (!response.ok) throw new Error(`Status ${response.status}`)
      return response.json()
    },
  })
  const add = useMutation({
    mutationFn: (title) => axios.post('/api/todos', { title }),
    onSuccess: () => client.invalidateQueries(),
  })
  if (error) return <p role="alert">{error.message}</p>
  if (!data) return <p>Loading</p>
  return <button onClick={() => add.mutate('milk')}>{data.join(', ')}</button>
}

const show = () =>
  render(
    <QueryClientProvider client={new QueryClient({ defaultOptions: { queries: { retry: 1, retryDelay: 0 } } })}>
      <Todos />
    </QueryClientProvider>,
  )

const network = useMocks(http.get('/api/todos', reply(['tea'])))
afterEach(cleanup)
configure({ asyncUtilTimeout: 25_000 })

test('loads, adds and shows', async () => {
  const todos = ['tea']
  network.use(
    http.get('/api/todos', () => HttpResponse.json(todos)),
    http.post('/api/todos', async ({ request }) => HttpResponse.json(todos.push((await request.json()).title)), {
      times: 1,
    }),
  )
  show()
  screen.getByText('Loading')
  fireEvent.click(await screen.findByText('tea'))
  await screen.findByText('tea, milk')
  expect('POST /api/todos').toHaveBeenRequestedWith({ body: { title: 'milk' } })
})

test('retries after a reset, then shows the error', async () => {
  network.use(http.get('/api/todos', sequence(fault.reset, reply(null, { status: 503 }))))
  show()
  expect((await screen.findByRole('alert')).textContent).toBe('Status 503')
  expect(network.requests().map(({ outcome }) => outcome)).toEqual(['fault', 'mocked'])
})
