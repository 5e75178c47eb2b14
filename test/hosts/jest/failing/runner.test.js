/** @jest-environment jsdom */
const mockloom = require('mockloom')
const { useMocks } = require('mockloom/jest')

require('../../runner-cases.cjs').failing({
  ...mockloom,
  useMocks,
  describe,
  test,
  expect,
  afterEach,
  axios: require('axios'),
})
