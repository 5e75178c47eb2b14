// The build gives this entry wiring/doubles-platform.browser.ts in place of Node's platform.
export * from './doubles.ts'
export { default } from './doubles.ts'
