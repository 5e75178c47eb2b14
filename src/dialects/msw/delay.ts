import { wait } from '../../engine/replies/delay.ts'
import { LONGEST_DELAY } from '../../engine/runtime/real-time.ts'

export type DelayMode = 'real' | 'infinite'

/** Waits so many milliseconds, as long as a server might (`'real'`, the default), or for ever. */
export async function delay(durationOrMode?: DelayMode | number): Promise<void> {
  const milliseconds = durationOf(durationOrMode)
  // No timer stands behind the endless wait, so it does not keep the process alive.
  return milliseconds === Infinity ? new Promise(() => {}) : wait(milliseconds)
}

export function durationOf(given: DelayMode | number = 'real'): number {
  if (given === 'infinite') return Infinity
  if (given === 'real') return isBrowser() ? 100 + Math.floor(Math.random() * 300) : 5
  if (typeof given === 'string') {
    throw new Error(
      `Failed to delay a response: unknown delay mode "${String(given)}". ` +
        'Please make sure you provide one of the supported modes ("real", "infinite") or a number.',
    )
  }
  if (given > LONGEST_DELAY) {
    throw new Error(
      `Failed to delay a response: provided delay duration (${given}) exceeds the maximum allowed duration for ` +
        `"setTimeout" (${LONGEST_DELAY}). Give a smaller number, or "infinite".`,
    )
  }
  return given
}

function isBrowser(): boolean {
  const { process, navigator } = globalThis as { process?: { versions?: { node?: string } }; navigator?: Navigator }
  return process?.versions?.node === undefined && navigator?.product !== 'ReactNative'
}
