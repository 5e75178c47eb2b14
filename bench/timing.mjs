/** Microseconds for one call of `operation(index)`, after a warm-up. Each phase ends by count or by time. */
export async function microsecondsPerCall(operation, { warmUpMs = 700, measureMs = 1200, maxCalls = 200_000 } = {}) {
  let index = 0
  const phase = async (milliseconds) => {
    const started = performance.now()
    let calls = 0
    while (calls < maxCalls && (calls < 20 || performance.now() - started < milliseconds)) {
      const result = operation(index++)
      if (result instanceof Promise) await result
      calls++
    }
    return ((performance.now() - started) * 1000) / calls
  }
  await phase(warmUpMs)
  return phase(measureMs)
}

const MARK = 'Figure: '

/** Ends a subject's process with its figure. */
export function reportFigure(figure) {
  process.stdout.write(`\n${MARK}${JSON.stringify(figure)}\n`, () => process.exit(0))
}

/** The figure in a subject's output, if it came to report one. */
export function figureIn(output) {
  const line = output.split('\n').findLast((line) => line.startsWith(MARK))
  return line === undefined ? undefined : JSON.parse(line.slice(MARK.length))
}
