// eslint-disable-next-line @typescript-eslint/no-require-imports -- This is the form under test.
import sinon = require('mockloom/doubles')
import { stub, type SinonStub } from 'mockloom/doubles'
import * as all from 'mockloom/doubles'
const a: sinon.SinonStub = sinon.stub()
const b: SinonStub = stub()
const c: all.SinonSpy = all.spy()
// @ts-expect-error The result follows the method.
sinon.stub(new Date(), 'getTime').returns('one')
