import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { finish, start } from '../../node/remote/processes.mjs'
import { COMMAND, project } from '../../support/command.mjs'
import { tls } from '../../support/contract/certificate.mjs'

test('`mockloom run` answers a command and its children, and passes on the exit code and signals', async () => {
  const { folder } = project({
    'my mocks.mjs': `import { http, reply } from 'mockloom'
      export const handlers = [http.get('https://api.test/', reply('usual'))]
      export const presets = { odd: [http.get('https://api.test/', reply('odd'))] }`,
    'cert.pem': String(tls.cert),
    'key.pem': String(tls.key),
    'child.mjs': `console.log(await (await fetch('https://api.test/')).text(), process.argv[2])
      console.log(await fetch('https://api.test/x').catch((error) => error.code))`,
    'parent.cjs': `require('child_process').fork('child.mjs', process.argv.slice(2)); process.exitCode = 7`,
  })
  const run = (...words) => [COMMAND, 'run', 'my mocks.mjs', ...words]
  const flags = [
    '--preset',
    'odd',
    '--admin-token',
    'token',
    '--block-unhandled',
    '--cert',
    'cert.pem',
    '--key',
    'key.pem',
  ]
  const waiting = start(
    run('-q', '--', process.execPath, '-e', 'console.log("up"); setInterval(() => {}, 1e3)'),
    {},
    folder,
  )
  const [done, missing, bare] = await Promise.all([
    finish(run(...flags, '--', process.execPath, 'parent.cjs', '--help'), {}, folder),
    finish(run('--', './no-such-program'), {}, folder),
    finish(run(), {}, folder),
    once(waiting.child.stdout, 'data').then(() => waiting.child.kill('SIGTERM')),
  ])
  assert.deepEqual([done.stdout, done.code], ['odd --help\nMOCKLOOM_UNHANDLED\n', 7])
  assert.deepEqual([missing.code, bare.code, (await waiting.ended).code], [127, 2, 143])
  assert.match(missing.stderr, /cannot be started/)
  assert.match(bare.stderr, /no command to run/)
})
