import { mergeTests } from '@playwright/test'
import { http, reply } from 'mockloom'
import { expect, test } from 'mockloom/playwright'

const list = (...names) => names.map((name) => http.get(`https://api.test/${name}`, reply(name)))
const pathsOf = (network) => network.listHandlers().map(({ info }) => info.path.at(-1))

test("handlers can come from the configuration's `use`", ({ network }) => {
  expect(pathsOf(network)).toEqual(['p', 'q', 'r'])
})

const extended = test.extend({ handlers: list('x', 'y', 'z') })
extended('`extend` takes a plain list', ({ network }) => {
  expect(pathsOf(network)).toEqual(['x', 'y', 'z'])
})

for (const [title, options] of Object.entries({
  'lists that are not spread': { handlers: [list('a'), list('b')] },
  'a mistyped option': { networkOptions: { verfy: true } },
})) {
  test.describe(() => {
    test.use(options)
    test(`REFUSES ${title}`, ({ network }) => network.verify())
  })
}

const merged = mergeTests(test)
merged.describe(() => {
  merged.use({ handlers: [list('m', 'n'), { scope: 'test' }] })
  merged('a merged test takes the long form', ({ network }) => {
    expect(pathsOf(network)).toEqual(['m', 'n'])
  })
})
