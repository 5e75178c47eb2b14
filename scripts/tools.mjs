import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { run } from './install.mjs'

/** Programs that the tests and the benchmark need: the setting that names each, its usual names, its Debian package. */
const TOOLS = {
  chromium: {
    setting: 'MOCKLOOM_CHROMIUM',
    names: ['chromium', 'chromium-browser', 'google-chrome'],
    debian: 'chromium',
  },
  firefox: { setting: 'MOCKLOOM_FIREFOX', names: ['firefox-esr', 'firefox'], debian: 'firefox-esr' },
  redis: { setting: 'MOCKLOOM_REDIS', names: ['redis-server'], debian: 'redis-server' },
  java: { setting: 'MOCKLOOM_JAVA', names: ['java'], debian: 'default-jre-headless' },
  wrk: { setting: 'MOCKLOOM_WRK', names: ['wrk'], debian: 'wrk' },
}

export function onPath(names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path))
}

const locate = (name) => process.env[TOOLS[name].setting] || onPath(TOOLS[name].names)

/** The full path of a tool. Throws, with the way to get it, if there is none. */
export function toolPath(name) {
  const { setting, names, debian } = TOOLS[name]
  const path = locate(name)
  if (path && existsSync(path)) return path
  throw new Error(
    `${names[0]} was not found. Install it (on Debian: apt-get install ${debian}), or set ${setting} to its full path.`,
  )
}

/** Installs the missing tools where that takes no password: as root, with apt. */
export function installTools(names) {
  const missing = names.filter((name) => !locate(name))
  if (missing.length > 0 && process.getuid?.() === 0 && onPath(['apt-get'])) {
    const options = {
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
      stdio: ['ignore', 'ignore', 'inherit'],
    }
    console.log(`Installing ${missing.join(', ')}`)
    run('apt-get', ['update', '-qq'], options)
    run(
      'apt-get',
      ['install', '-y', '-qq', '--no-install-recommends', ...missing.map((name) => TOOLS[name].debian)],
      options,
    )
  }
  names.forEach(toolPath)
}
