#!/usr/bin/env node
import { main } from '../cli/main.ts'

// A mocks module may leave timers running, so the command exits by itself, once its output has been written.
void main(process.argv.slice(2)).then((code) =>
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code))),
)
