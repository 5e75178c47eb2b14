// @vitest-environment happy-dom
import { http, HttpResponse } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import domCases from '../../dom-cases.cjs'

domCases({ http, HttpResponse, setupServer, test, expect, beforeAll, afterAll, timers: vi })
