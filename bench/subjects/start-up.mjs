// Milliseconds to import a tool, start it with ten routes, and read the first answer: `start-up.mjs TOOL`.
import { reportFigure } from '../timing.mjs'
import { ORIGIN, tools } from './mocking-tools.mjs'

const started = performance.now()
await tools[process.argv[2]](10)
const { id } = await (await fetch(`${ORIGIN}/things9/first`)).json()
if (id !== 'first') throw new Error(`The answer was for ${id}.`)
reportFigure(performance.now() - started)
