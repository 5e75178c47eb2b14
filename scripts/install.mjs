import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Runs a command to its end, and throws if it fails. */
export function run(command, parameters, options = {}) {
  const shell = process.platform === 'win32' && command === 'npm'
  const { status, error, signal } = spawnSync(command, parameters, { cwd: root, stdio: 'inherit', shell, ...options })
  if (status !== 0)
    throw new Error(
      `\`${command} ${parameters.join(' ')}\` failed: ${error?.message ?? signal ?? `exit code ${status}`}`,
    )
}

/** Installs a folder's locked dependencies, unless they are there already. */
export function install(folder) {
  const directory = join(root, folder)
  const stamp = join(directory, 'node_modules', '.installed')
  const wanted = createHash('sha256')
    .update(readFileSync(join(directory, 'package-lock.json')))
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return directory

  console.log(`Installing the dependencies of ${folder === '.' ? 'the package' : folder}`)
  const installOnce = () =>
    run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], { cwd: directory })
  try {
    installOnce()
  } catch {
    // Registries fail now and then, and a second try is cheaper than a red run.
    installOnce()
  }
  mkdirSync(join(directory, 'node_modules'), { recursive: true })
  writeFileSync(stamp, wanted)
  return directory
}

/** Lets the code in a folder import this checkout as `mockloom`, through its real exports. */
export function linkPackage(folder) {
  const modules = join(root, folder, 'node_modules')
  mkdirSync(modules, { recursive: true })
  rmSync(join(modules, 'mockloom'), { force: true, recursive: true })
  symlinkSync(relative(modules, root), join(modules, 'mockloom'), 'junction')
}

export function build({ types }) {
  const env = { ...process.env, MOCKLOOM_SKIP_TYPES: types ? '' : '1' }
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, 'node_modules/tsdown/dist/run.mjs')], {
    cwd: root,
    env,
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`)
}
