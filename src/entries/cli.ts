#!/usr/bin/env node
import { useCompileCache } from '../cli/compile-cache.ts'

useCompileCache()

// A mocks module may leave timers running, so the command exits by itself, once its output has been written.
void import('../cli/main.ts')
  .then(({ main }) => main(process.argv.slice(2)))
  .then((code) => process.stdout.write('', () => process.stderr.write('', () => process.exit(code))))
