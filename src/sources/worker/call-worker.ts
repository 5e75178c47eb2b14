import type { Call, Greeting } from './protocol.ts'

/** Never settles if the worker is not ours. */
export function callWorker(worker: ServiceWorker, mockloom: Call['mockloom']): Promise<Greeting> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = ({ data }: MessageEvent<Greeting>) => {
      port1.close()
      resolve(data)
    }
    worker.postMessage({ mockloom } satisfies Call, [port2])
  })
}
