// Milliseconds to import a tool, start it with ten routes, and read the first answer: `start-up.mjs TOOL STATE`.
// In the state `loaded`, Node has loaded its Fetch classes before the clock starts.
import { reportFigure } from '../timing.mjs'
import { ORIGIN, tools } from './mocking-tools.mjs'

const [tool, state] = process.argv.slice(2)
if (state === 'loaded') void globalThis.Response

const started = performance.now()
await tools[tool](10)
const { id } = await (await fetch(`${ORIGIN}/things9/first`)).json()
if (id !== 'first') throw new Error(`The answer was for ${id}.`)
reportFigure(performance.now() - started)
