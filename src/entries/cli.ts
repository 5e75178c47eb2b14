#!/usr/bin/env node
import Module from 'node:module'

// Before the rest is loaded, so that later starts need not compile it. Node 20 has no such cache.
const modules = Module as { enableCompileCache?(): unknown }
modules.enableCompileCache?.()

// A mocks module may leave timers running, so the command exits by itself, once its output has been written.
void import('../cli/main.ts')
  .then(({ main }) => main(process.argv.slice(2)))
  .then((code) => process.stdout.write('', () => process.stderr.write('', () => process.exit(code))))
