import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { install, root } from '../../scripts/install.mjs'

let scratch

/** A new empty folder that goes when the process ends. */
export function scratchFolder() {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'mockloom-'))
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true }))
  }
  return mkdtempSync(join(scratch, 'at-'))
}

let tarball

/** The tarball that `npm pack` makes of the present build. */
export function packedTarball() {
  if (tarball) return tarball
  // npm runs `prepare` on a pack whatever it is told, which would rebuild dist under the other tests.
  const staging = scratchFolder()
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  for (const file of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(join(root, file), join(staging, file), { recursive: true })
  writeFileSync(join(staging, 'package.json'), JSON.stringify(manifest, null, 2))
  const name = execFileSync('npm', ['pack', '--silent'], { cwd: staging, encoding: 'utf8' }).trim()
  return (tarball = join(staging, name))
}

/** Unpacks the tarball into a project under this name. The package's own dependencies are linked from the checkout. */
export function unpackInto(project, name = 'mockloom') {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const target = join(project, 'node_modules', name)
  rmSync(target, { recursive: true, force: true })
  mkdirSync(target, { recursive: true })
  execFileSync('tar', ['-xzf', packedTarball(), '--strip-components=1', '-C', target])
  for (const dependency of Object.keys(dependencies)) {
    const link = join(target, 'node_modules', dependency)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(root, 'node_modules', dependency), link, 'junction')
  }
}

/** Installs a host project's locked dependencies, and the tarball under each of `names`. Gives the host's folder. */
export function installHost(folder, names = ['mockloom']) {
  const host = install(folder)
  for (const name of names) unpackInto(host, name)
  return host
}
