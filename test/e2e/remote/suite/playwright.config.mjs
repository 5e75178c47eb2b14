import { http, reply } from 'mockloom'

const { PORT, LAUNCH_OPTIONS } = process.env

export default {
  testMatch: '*.spec.mjs',
  timeout: 90_000,
  expect: { timeout: 30_000 },
  workers: 1,
  // The package is linked here, so Playwright would take its files for tests' and compile them.
  build: { external: ['**/dist/**'] },
  use: {
    handlers: ['p', 'q', 'r'].map((name) => http.get(`https://api.test/${name}`, reply(name))),
    baseURL: `http://localhost:${PORT}`,
    launchOptions: JSON.parse(LAUNCH_OPTIONS),
  },
  webServer: { command: `"${process.execPath}" --import mockloom/register app.mjs`, port: Number(PORT) },
}
