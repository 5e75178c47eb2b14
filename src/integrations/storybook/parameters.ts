import { type Handler, isHandler } from '../../engine/rules/rule.ts'
import { isRecord } from '../../match/kind.ts'
import { noHandlerError } from '../handler-list.ts'

/** A story sets a group to `null` to switch off what it would inherit. */
type Group = Handler | readonly Handler[] | null | undefined | false

export type MswParameter =
  readonly Handler[] | { readonly handlers?: readonly Handler[] | Readonly<Record<string, Group>> | null }

/** What is read of a story's context. Portable stories and older Storybooks lack all but `parameters`. */
export interface Context {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Storybook's own parameters are this loose
  readonly parameters: { readonly [key: string]: any; readonly msw?: MswParameter }
  readonly id?: string
  readonly viewMode?: string
  readonly canvasElement?: unknown
  readonly abortSignal?: AbortSignal
}

export function handlersOf(parameter: unknown, path: string = 'parameters.msw'): Handler[] {
  if (!parameter) return []
  if (isHandler(parameter)) return [parameter]
  if (Array.isArray(parameter)) return parameter.flatMap((item, index) => handlersOf(item, `${path}[${index}]`))
  if (isRecord(parameter)) {
    // Other add-ons keep their settings beside `handlers`.
    if (path === 'parameters.msw') return handlersOf(parameter.handlers, `${path}.handlers`)
    if (path === 'parameters.msw.handlers') {
      return Object.entries(parameter).flatMap(([name, group]) => handlersOf(group, `${path}.${name}`))
    }
  }
  throw noHandlerError(path, parameter)
}
