// Runs the examples in the README and docs/. CONTRIBUTING.md explains the `file=` and `from=` marks.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { root } from '../../scripts/install.mjs'
import { nodePath } from '../../scripts/tools.mjs'
import { scratchFolder } from '../support/packed.mjs'

const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
)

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
    for (const [, target] of text.replace(/^```[^]*?^```$/gm, '').matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)) {
      assert.ok(existsSync(join(root, dirname(page), target)), `${page} links to ${target}, which does not exist`)
    }

    const folder = scratchFolder()
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
    symlinkSync(join(root, 'test/node_modules'), join(folder, 'node_modules'), 'junction')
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
