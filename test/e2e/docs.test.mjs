// Runs the examples in the README and docs/ on the packed package. CONTRIBUTING.md explains their marks.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { root } from '../../scripts/install.mjs'
import { nodePath } from '../../scripts/node-majors.mjs'
import { scratchFolder, unpackInto } from '../support/packed.mjs'

const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
)

// The clients that examples use lie one folder above the project, so that the tarball is found before the checkout.
const outer = scratchFolder()
symlinkSync(join(root, 'test/node_modules'), join(outer, 'node_modules'), 'junction')
const project = join(outer, 'project')
unpackInto(project)

const withoutCode = (text) => text.replace(/^```[^]*?^```$/gm, '')

function anchorsOf(path) {
  const headings = withoutCode(readFileSync(path, 'utf8')).match(/(?<=^#+ ).*/gm)
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
}

const squeeze = (code) => code.replace(/\s+/g, '')

function blocksOf(text) {
  return [...text.matchAll(/^```(\w*)(?: (file|from)=(\S+))?\n([^]*?)^```$/gm)].map((found) => {
    const [, language, mark, path, code] = found
    return { language, [mark ?? 'plain']: path, code, line: text.slice(0, found.index).split('\n').length }
  })
}

for (const page of pages) {
  test(page, async () => {
    const text = readFileSync(join(root, page), 'utf8')
    for (const [link, file, anchor] of withoutCode(text).matchAll(/(?<=\]\()(?!https?:)([^)#\s]*)(?:#([^)]+))?/g)) {
      const target = file ? join(root, dirname(page), file) : join(root, page)
      const exists = existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
      assert.ok(exists, `${page} links to ${link}, which does not exist`)
    }

    const folder = join(project, page.replace(/\W/g, '-'))
    mkdirSync(folder)
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
    for (const { language, file, from, code, line } of blocksOf(text)) {
      if (from) {
        assert.ok(
          squeeze(readFileSync(join(root, from), 'utf8')).includes(squeeze(code)),
          `${page}:${line} is not in ${from}`,
        )
      } else if (file) {
        mkdirSync(dirname(join(folder, file)), { recursive: true })
        writeFileSync(join(folder, file), code)
      } else if (/^(js|ts|cjs|jsx|tsx|javascript|typescript)$/.test(language)) {
        const example = join(folder, `line-${line}.${language}`)
        writeFileSync(example, code)
        const env = { ...process.env, NODE_TEST_CONTEXT: undefined }
        await promisify(execFile)(nodePath(24), [example], { cwd: folder, env, timeout: 60_000 }).catch((error) =>
          assert.fail(`The example at ${page}:${line} failed:\n${error.stdout}${error.stderr}`),
        )
      }
    }
  })
}
