import { fault, http, HttpResponse, match, reply, sequence } from 'mockloom'

const products = [
  { sku: 'kettle', price: 39 },
  { sku: 'teapot', price: 24 },
]

export const handlers = [
  http.get('https://shop.test/products', reply(products)),

  http.post(
    'https://shop.test/carts/:id/items',
    async ({ params, request }) =>
      HttpResponse.json({ cart: params.id, items: [await request.json()] }, { status: 201 }),
    { name: 'addItem', headers: { authorization: /^Bearer / }, body: { sku: match.string, count: match.number } },
  ),

  // The payment service drops the first connection, so that the shop's retry gets to run.
  http.get('https://pay.test/payments/:id', sequence(fault.reset, reply({ state: 'paid' }))),
]
