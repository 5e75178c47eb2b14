import { defineConfig } from '@playwright/test'

const { PORT = '3000', NEXT_COMMAND = 'start', LAUNCH_OPTIONS = '{}' } = process.env

export default defineConfig({
  testDir: 'e2e',
  testIgnore: NEXT_COMMAND === 'dev' ? [] : 'hot-reload.spec.js',
  fullyParallel: true,
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 60_000 },
  use: { baseURL: `http://localhost:${PORT}`, launchOptions: JSON.parse(LAUNCH_OPTIONS) },
  webServer: {
    command: `node node_modules/next/dist/bin/next ${NEXT_COMMAND} --hostname 127.0.0.1 --port ${PORT}`,
    port: Number(PORT),
    timeout: 120_000,
    env: { NODE_OPTIONS: '--require mockloom/register', NEXT_TELEMETRY_DISABLED: '1' },
  },
})
