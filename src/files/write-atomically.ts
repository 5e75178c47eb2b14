import fs from 'node:fs'
import { basename, dirname, join } from 'node:path'

/**
 * Replaces a file, or makes it and its folders. When this returns the content is on disk; if it throws or the
 * process dies, the old file is whole. A link is followed, and the file's permissions are kept.
 */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false })
  const target = existing ? fs.realpathSync(path) : path
  const folder = dirname(target)
  // Hidden and without the file's extension, so that no loader takes what a crash leaves for a mock.
  const draft = join(folder, `.${basename(target)}.${process.pid}.tmp`)
  fs.mkdirSync(folder, { recursive: true })
  try {
    fs.rmSync(draft, { force: true })
    withOpenFile(draft, 'wx', (descriptor) => {
      if (existing) fs.fchmodSync(descriptor, existing.mode)
      fs.writeFileSync(descriptor, content)
    })
    fs.renameSync(draft, target)
  } catch (error) {
    fs.rmSync(draft, { force: true })
    throw error
  }
  // The rename lasts only once its folder is flushed. Windows cannot open a folder, and needs no flush.
  if (process.platform !== 'win32') withOpenFile(folder, 'r', () => {})
}

function withOpenFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags)
  try {
    use(descriptor)
    fs.fsyncSync(descriptor)
  } finally {
    fs.closeSync(descriptor)
  }
}
