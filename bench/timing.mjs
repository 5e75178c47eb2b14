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

/** Ends a subject's process with its figure. */
export function reportFigure(figure) {
  process.stdout.write(`\n${JSON.stringify(figure)}\n`, () => process.exit(0))
}
