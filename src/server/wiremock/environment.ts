import { hostname } from 'node:os'
import type { Environment } from '../../dialects/wiremock/environment.ts'
import { wholeMatchRegExp } from '../../dialects/wiremock/java/regex.ts'
import { messageOf } from '../../match/message-of.ts'
import type { BodyFiles } from './body-files.ts'
import type { WireMockSettings } from './settings.ts'
import { upstreamSender } from './upstream.ts'

/** What mappings may use of this machine. */
export function nodeEnvironment(
  settings: WireMockSettings,
  files: BodyFiles,
  report: Environment['report'],
): Environment {
  const permitted = (settings.permittedSystemKeys ?? ['wiremock.*']).map(compileKeyPattern)
  const readVariable = (key: string): string | null | undefined =>
    !permitted.some((pattern) => pattern.test(key))
      ? null
      : Object.hasOwn(process.env, key)
        ? process.env[key]
        : undefined
  return {
    templating: settings.disableResponseTemplating ? 'off' : settings.globalResponseTemplating ? 'global' : 'local',
    ownsMappings: true,
    system: { hostname, read: readVariable },
    readFile: (name, whole) => files.read(name, whole),
    send: upstreamSender(settings),
    report,
  }
}

function compileKeyPattern(pattern: string): RegExp {
  try {
    return wholeMatchRegExp(pattern, 'i')
  } catch (cause) {
    throw new TypeError(`[mockloom] In --permitted-system-keys, ${messageOf(cause)}`, { cause })
  }
}
