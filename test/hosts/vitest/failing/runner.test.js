// @vitest-environment jsdom
import axios from 'axios'
import * as mockloom from 'mockloom'
import { useMocks } from 'mockloom/vitest'
import { afterEach, describe, expect, test } from 'vitest'
import cases from '../../runner-cases.cjs'

cases.failing({ ...mockloom, useMocks, describe, test, expect, afterEach, axios })
