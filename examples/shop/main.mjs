import { setupServer } from 'mockloom/node'
import { handlers } from './handlers.mjs'
import { addItem, addItemFromForm, checkPayment, listProducts } from './shop.mjs'

const network = setupServer(...handlers)
network.listen({ onUnhandledRequest: 'block' })

console.log('1. One set of handlers answers every client.\n')
console.log('   fetch     ', JSON.stringify(await listProducts()))
console.log('   axios     ', JSON.stringify(await addItem(7, 'kettle', 2)))
console.log('   node:https', JSON.stringify(await checkPayment(1)))

console.log('\n2. The journal saw it all, the reset and its retry included.\n')
for (const { method, url, outcome, response } of network.requests()) {
  console.log(`   ${outcome.padEnd(7)} ${String(response?.status ?? '').padEnd(3)}  ${method} ${url}`)
}

console.log('\n3. Now the shop makes a mistake on purpose. The request is stopped, and the miss is explained.\n')
await addItemFromForm(7, new URLSearchParams('sku=teapot&count=1')).catch(() => {})

network.close()
console.log('\nThe code is in examples/shop.')
