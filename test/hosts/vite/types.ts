/// <reference types="mockloom/vite/client" />
import { http, reply } from 'mockloom'
import { msw } from 'mockloom/vite'
import { network } from 'virtual:msw'
import { defineConfig } from 'vite'

defineConfig({ plugins: [msw({ mode: 'worker-only' })] })
network.configure({ handlers: [http.get('/user', reply(null))], onUnhandledFrame: 'error' })
// @ts-expect-error There is no such mode.
msw({ mode: 'manual' })
// @ts-expect-error Handlers come in a list.
network.configure({ handlers: 1 })
