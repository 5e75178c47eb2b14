export default {
  testMatch: '*.spec.mjs',
  timeout: 90_000,
  build: { external: ['**/dist/**'] },
  use: { launchOptions: JSON.parse(process.env.LAUNCH_OPTIONS) },
}
