import sinon from 'mockloom/doubles'

globalThis.sinon = sinon
