import { defineScopes, readDefinitions } from './definitions.ts'
import type { CallRecorder } from './recorder.ts'
import type { Registry } from './registry.ts'
import type { NockScope } from './scope.ts'
import type {
  BackCallback,
  BackContextOf,
  BackMode,
  BackOf,
  BackOptionsOf,
  Definition,
  InterceptorSurface,
} from './types.ts'

type Options = BackOptionsOf<NockScope>
type Context = BackContextOf<NockScope>

interface Mode {
  readonly replays: boolean
  /** When there is nothing to replay. */
  readonly records: boolean
  readonly connects: boolean
}

const MODES: Record<BackMode, Mode> = {
  wild: { replays: false, records: false, connects: true },
  dryrun: { replays: true, records: false, connects: true },
  record: { replays: true, records: true, connects: false },
  update: { replays: false, records: true, connects: false },
  lockdown: { replays: true, records: false, connects: false },
}

export function createBack(registry: Registry, recorder: CallRecorder): BackOf<NockScope> {
  const { files } = registry.platform
  let mode = MODES.dryrun
  /** Counts fresh starts, each of which ends the recording before it. */
  let starts = 0

  const startAfresh = (): void => {
    const { connects, records } = mode
    if (!registry.isActive()) registry.activate()
    starts++
    recorder.stop()
    if (records) recorder.clear()
    registry.clear()
    registry.allowsHost = () => connects
  }

  const open = (path: string, options: Options): { nockDone: () => void; context: Context } => {
    startAfresh()
    const isLoaded = mode.replays && files.exists(path)
    const isRecording = mode.records && !isLoaded
    const scopes = isLoaded ? load(registry, path, options) : []
    if (isRecording) recorder.start({ dont_print: true, output_objects: true, ...options.recorder })
    const [start, ownOutputs] = [starts, recorder.outputs()]
    const nockDone = (): void => {
      if (!isRecording) return
      // A test that timed out gets here during the next one, whose recording is not its to stop or to save.
      const isLatest = start === starts
      if (isLatest) stopRecording(recorder, path)
      save(registry, (isLatest ? recorder.outputs() : ownOutputs) as Definition[], path, options)
    }
    const assertScopesFinished = (): void => {
      const unused = scopes.filter((scope) => !scope.isDone()).flatMap((scope) => scope.pendingMocks())
      if (unused.length === 0) return
      throw registry.platform.assertionError(
        `${JSON.stringify(unused)} was not used, consider removing ${path} to rerecord fixture`,
      )
    }
    return {
      nockDone,
      context: { isLoaded, isRecording, scopes, assertScopesFinished, query: () => scopes.flatMap(surfacesOf) },
    }
  }

  function back(name: unknown, second?: Options | BackCallback<NockScope>, third?: BackCallback<NockScope>): unknown {
    if (!self.fixtures) {
      throw new Error(
        "Back requires nock.back.fixtures to be set\nEx:\n\trequire(nock).back.fixtures = '/path/to/fixtures/'",
      )
    }
    if (typeof name !== 'string') throw new Error('Parameter fixtureName must be a string')
    const [options, callback] = typeof second === 'function' ? [{}, second] : [second ?? {}, third]
    const session = open(files.join(self.fixtures, name), options)
    return callback ? void callback.call(session.context, session.nockDone) : Promise.resolve(session)
  }

  const self: BackOf<NockScope> = Object.assign(back as BackOf<NockScope>, {
    fixtures: null as never,
    currentMode: 'dryrun',
    setMode(name: BackMode): void {
      if (!Object.hasOwn(MODES, name)) throw new Error(`Unknown mode: ${name}`)
      self.currentMode = name
      mode = MODES[name]
      startAfresh()
    },
  })
  return self
}

function load(registry: Registry, path: string, { before, after }: Options): NockScope[] {
  const definitions = readDefinitions(registry, path)
  for (const definition of definitions) before?.(definition)
  const scopes = defineScopes(registry, definitions, path)
  for (const scope of scopes) after?.(scope)
  return scopes
}

function stopRecording(recorder: CallRecorder, path: string): void {
  for (const { method, url } of recorder.stop()) {
    console.warn(
      `[mockloom] ${method} ${url} was still running at nockDone(), so ${path} lacks it. Read its body first.`,
    )
  }
}

function save({ platform }: Registry, recorded: Definition[], path: string, { afterRecord }: Options): void {
  const result: unknown = afterRecord ? afterRecord(recorded) : recorded
  if (result === undefined) {
    throw new TypeError(
      `[mockloom] \`afterRecord\` returned nothing, so ${path} was not written. Return the definitions.`,
    )
  }
  platform.files.write(path, typeof result === 'string' ? result : JSON.stringify(result, null, 4))
}

function surfacesOf(scope: NockScope): InterceptorSurface[] {
  return scope.interceptors.map(({ method, uri, basePath, path, queries, counter, body, statusCode, optional }) => ({
    method,
    uri,
    basePath,
    path,
    queries,
    counter,
    body,
    statusCode,
    optional,
  }))
}
