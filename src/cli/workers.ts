import cluster, { type Worker } from 'node:cluster'
import { realTimeout } from '../engine/runtime/real-time.ts'

/** Keeps a worker that cannot start, as while Redis is down, from being retried in a tight loop. */
const RESTART_DELAY_MS = 500

/** What a worker tells the first process, which speaks for all of them. */
type Report = { readonly mockloom: 'notice' | 'ready'; readonly text: string }

export const isPrimary: boolean = cluster.isPrimary

export function reportNotice(text: string): void {
  process.send?.({ mockloom: 'notice', text } satisfies Report)
}

export function reportReady(description: string): void {
  process.send?.({ mockloom: 'ready', text: description } satisfies Report)
}

/** Runs this same command in several processes that share its port, until one is told to stop. Gives the exit code. */
export function superviseWorkers(count: number, onReady: (description: string) => void): Promise<number> {
  const running = new Set<Worker>()
  const print = createNoticePrinter()
  let ready = 0
  let exitCode: number | undefined

  return new Promise((resolve) => {
    const stop = (code: number): void => {
      exitCode ??= code
      for (const worker of running) worker.process.kill('SIGTERM')
      if (running.size === 0) resolve(exitCode)
    }
    const start = (): void => {
      if (exitCode !== undefined) return
      const worker = cluster.fork()
      const timesSaid = new Map<string, number>()
      running.add(worker)
      // A connection may be handed to a worker just as it ends.
      worker.on('error', () => {})
      worker.on('message', ({ mockloom, text }: Partial<Report>) => {
        if (mockloom === 'notice' && text !== undefined) print(text, timesSaid)
        if (mockloom !== 'ready' || text === undefined) return
        // The first goes alone, so that a mistake in the files or flags is reported once.
        if (++ready === 1) for (let started = 1; started < count; started++) start()
        if (ready === count) onReady(text)
      })
      worker.on('exit', (code: number | null, signal: string | null) => {
        running.delete(worker)
        if (exitCode !== undefined) return running.size === 0 ? resolve(exitCode) : undefined
        if (code === 0 || ready < count) return stop(code ?? 1)
        console.error(`[mockloom] A worker ended with ${signal ?? `code ${code}`}. Another takes its place.`)
        realTimeout(start, RESTART_DELAY_MS)
      })
    }
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => stop(0))
    start()
  })
}

/** Every worker sees the same reloads and outages. A notice is printed as often as any one worker has given it. */
function createNoticePrinter(): (text: string, timesSaid: Map<string, number>) => void {
  const timesPrinted = new Map<string, number>()
  return (text, timesSaid) => {
    const times = (timesSaid.get(text) ?? 0) + 1
    timesSaid.set(text, times)
    if (times <= (timesPrinted.get(text) ?? 0)) return
    timesPrinted.set(text, times)
    console.error(text)
  }
}
