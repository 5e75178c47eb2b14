import { missPolicy, type UnhandledRequestStrategy } from '../../dialects/msw/unhandled.ts'
import { isLoopback } from '../../engine/http/markers.ts'

/** MSW's strategies for the requests of other processes, which may always reach this machine. */
export function forwardedMissPolicy(
  onUnhandledRequest: UnhandledRequestStrategy | undefined,
): ReturnType<typeof missPolicy> {
  return missPolicy({ onUnhandledRequest }, ({ origin }) => isLoopback(origin))
}
