import sinon, { createSandbox, match, type SinonSpy, type SinonStubbedInstance } from 'mockloom/doubles'

class Cart {
  size = 0
  add(sku: string, options: { amount: number; gift: boolean }): number {
    return options.amount
  }
  async total(): Promise<number> {
    return 0
  }
}
const cart = new Cart()

const add: sinon.SinonStub<[string, { amount: number; gift: boolean }], number> = sinon.stub(cart, 'add').returns(1)
const loose: sinon.SinonStub = add
const watched: SinonSpy = add
const amount: number = add.firstCall.args[1].amount
add.withArgs(match.string, { amount: 1 }).onFirstCall().returns(2)
// @ts-expect-error The result follows the method.
add.returns('one')
// @ts-expect-error So do the arguments.
add.calledWith(1)
// @ts-expect-error An exact check needs every key.
sinon.assert.calledWithExactly(add, 'a', { amount: 1 })
// @ts-expect-error There is no such method.
sinon.stub(cart, 'remove')
// @ts-expect-error What it resolves to follows the method.
sinon.stub(cart, 'total').resolves('one')
sinon.stub(cart, 'add', (sku) => sku.length)
sinon.stub(cart, 'size').value(2)
sinon.replace(cart, 'total', sinon.fake.resolves(1))

const instance: SinonStubbedInstance<Cart> = sinon.createStubInstance(Cart, { add: 1 })
instance.total.resolves(2)
const expectation: sinon.SinonExpectation = sinon.mock(cart).expects('add').once().returns(1)

{
  using sandbox: sinon.SinonSandbox = createSandbox({ snapshotArgs: true, useFakeTimers: { now: 0 } })
  using total = sandbox.stub(cart, 'total').resolves(1)
  using clock: sinon.SinonFakeTimers = sandbox.useFakeTimers({ toFake: ['Date'] })
  sandbox.useFakeServer().respondWith('GET', '/users/:id', (xhr, id) => xhr.respond(200, {}, id))
}

const test: () => Promise<void> = sinon.test(async function () {
  this.stub(cart, 'add').returns(1)
})
