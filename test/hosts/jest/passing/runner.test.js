const mockloom = require('mockloom')
const { useMocks } = require('mockloom/jest')

require('../../runner-cases.cjs').passing({ ...mockloom, useMocks, describe, test, expect, axios: require('axios') })
