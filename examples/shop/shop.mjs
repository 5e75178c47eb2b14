// The code under test. It uses three HTTP clients and knows nothing of mockloom.
import { once } from 'node:events'
import https from 'node:https'
import { json } from 'node:stream/consumers'
import axios from 'axios'

const api = axios.create({ baseURL: 'https://shop.test', headers: { authorization: 'Bearer demo-token' } })

export async function listProducts() {
  return (await fetch('https://shop.test/products')).json()
}

export async function addItem(cart, sku, count) {
  return (await api.post(`/carts/${cart}/items`, { sku, count })).data
}

/** Has two bugs: the path says "cart", and the count is the form field's text. */
export async function addItemFromForm(cart, form) {
  return (await api.post(`/cart/${cart}/items`, { sku: form.get('sku'), count: form.get('count') })).data
}

export async function checkPayment(id, retries = 1) {
  try {
    const [response] = await once(https.get(`https://pay.test/payments/${id}`), 'response')
    return await json(response)
  } catch (error) {
    if (error.code !== 'ECONNRESET' || retries === 0) throw error
    return checkPayment(id, retries - 1)
  }
}
