import type { Responder } from '../../engine/responder.ts'
import type { MatchSettings } from '../../engine/url/pattern.ts'

/** Only a switch lives here, so that the code that prints is bundled with `ws` alone. */
interface Settings extends MatchSettings {
  readonly logsSockets?: boolean
}

/** Shows WebSocket connections and their frames in the console, until the next `listen`. */
export function logSockets(responder: Responder): void {
  const settings: Settings = { ...responder.settings, logsSockets: true }
  responder.settings = settings
}

export function logsSockets(settings: Settings): boolean {
  return settings.logsSockets === true
}
