/** @jest-environment jsdom */
const { http, HttpResponse } = require('mockloom')
const { setupServer } = require('mockloom/node')

require('../../dom-cases.cjs')({ http, HttpResponse, setupServer, test, expect, beforeAll, afterAll, timers: jest })
