import axios from 'axios'
import * as mockloom from 'mockloom'
import { useMocks } from 'mockloom/vitest'
import { beforeAll, describe, expect, test } from 'vitest'
import cases from '../../runner-cases.cjs'

const kit = { ...mockloom, useMocks, describe, test, expect, axios }

describe('by default', () => cases.passing(kit))
describe('unverified', () => cases.unverified(kit))

describe('too late', () => {
  const isRefused = () => expect(() => useMocks()).toThrow(/inside a test or a hook/)
  beforeAll(() => void isRefused())
  test('`useMocks` is refused in a hook and in a test', isRefused)
})

describe('a test that skips itself', () => {
  const network = useMocks()
  test('is not verified', ({ skip }) => {
    network.use(mockloom.http.get('https://api.test/unused', mockloom.reply([]), { times: 1 }))
    skip()
  })
  test('and is reset', () => expect(network.listHandlers()).toEqual([]))
})
