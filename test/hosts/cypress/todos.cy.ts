import { HttpResponse, reply } from 'mockloom'

it('shows a todo', () => {
  cy.interceptRequest('GET', '/api/todos/:id', ({ params }) => HttpResponse.json({ id: params.id }), 'todo')
  cy.interceptRequest('POST', '/api/todos', (req, res, ctx) => res(ctx.json(req.body))).as('add')
  cy.interceptQuery('Courses', 'courses')
  cy.addMocks('paid')
  cy.visit('/')

  cy.waitForRequest('@todo').then(({ response }) => expect(response.body.id).to.equal('1'))
  cy.getQueryCalls('@courses').should('have.length', 1)
})

it('has types for the other forms', () => {
  cy.interceptRequest('GET', /todos/, reply([]))
  cy.interceptRequest('GET', '/api/todos', undefined, 'watched')
  cy.interceptQuery('Course', (req, res, ctx) => res(ctx.data({ id: req.variables.id })), 'course')
  cy.interceptMutation<{ saved: number }, { id: number }>('Save', ({ variables }) =>
    HttpResponse.json({ data: { saved: variables.id } }),
  )
  cy.waitForMutation<{ data: object }>('@save', { timeout: 100 }).its('response.body.data')
  cy.getRequestCalls('@watched').then(([call]) => call.request.url.pathname.toUpperCase())
  cy.resetMocks()
  // @ts-expect-error A body is no resolver.
  cy.interceptRequest('GET', '/api/todos', { body: [] })
  // @ts-expect-error The body has the type that was named.
  cy.waitForRequest<{ id: number }>('@todo').then(({ response }) => response.body.title)
})
