const mockloom = require('mockloom')
const { useMocks } = require('mockloom/jest')
const cases = require('../../runner-cases.cjs')

const kit = { ...mockloom, useMocks, describe, test, expect, axios: require('axios') }

describe('by default', () => cases.passing(kit))
describe('unverified', () => cases.unverified(kit))
