export * from '../browser.ts'
