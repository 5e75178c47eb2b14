import { launchChromium } from '../../support/chromium.mjs'
import { freePort } from '../../support/free-port.mjs'

/** Runs `visit(page)` with Chromium's DevTools open, and gives its result and the text that "Export HAR" would save. */
export async function recordWithDevTools(t, origin, visit) {
  const address = `127.0.0.1:${await freePort()}`
  const browser = await launchChromium({
    args: [`--remote-debugging-port=${address.split(':')[1]}`, `--remote-allow-origins=http://${address}`],
  })
  t.after(() => browser.close())
  const page = await browser.newPage()
  await page.goto(origin)
  const session = await page.context().newCDPSession(page)
  const { targetInfo } = await session.send('Target.getTargetInfo')
  const devTools = await browser.newPage()
  await devTools.goto(`http://${address}/devtools/inspector.html?ws=${address}/devtools/page/${targetInfo.targetId}`)

  const hasLogged = (url) =>
    devTools.evaluate(async (url) => {
      const { NetworkLog } = await import('./models/logs/logs.js')
      return NetworkLog.NetworkLog.instance()
        .requests()
        .some((request) => request.url() === url && request.finished)
    }, url)
  // DevTools gives no sign that it is listening, or that it has caught up, other than logging a request.
  const catchUp = async (url) => {
    do await page.evaluate(async (url) => (await fetch(url)).text(), url)
    while (!(await hasLogged(url).catch(() => false)) && !t.signal.aborted)
  }
  await catchUp(`${origin}/start`)
  const result = await visit(page)
  await catchUp(`${origin}/end`)

  const har = await devTools.evaluate(async () => {
    const [{ NetworkLog }, { Writer }, { Progress }] = await Promise.all(
      ['./models/logs/logs.js', './models/har/har.js', './core/common/common.js'].map((path) => import(path)),
    )
    let text = ''
    const file = { write: async (part) => (text += part), close: async () => {} }
    await Writer.Writer.write(file, NetworkLog.NetworkLog.instance().requests(), {}, new Progress.ProgressProxy())
    return text
  })
  return { result, har }
}
