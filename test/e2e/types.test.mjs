import { test } from 'node:test'
import { assertCompiles } from '../support/types.mjs'

test('the published types accept what they should and refuse the rest', () => assertCompiles('test/types'))
