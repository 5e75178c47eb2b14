import { web } from '../../engine/runtime/platform.ts'
import { asFetched, BODY_READERS, lockHeaders, type Provenance } from './fetched-response.ts'

interface State {
  readonly provenance: Provenance
  /** The body, until something reads it or touches its stream. */
  text: string | undefined
  /** The text has been handed out, and the stream does not know yet. */
  taken: boolean
}

const STATE = Symbol('mockloom.fetched')
/** Text that would not come back the same from its UTF-8 bytes: a byte-order mark, or half of a pair. */
const CHANGES_IN_TRANSIT = /^\ufeff|\p{Surrogate}/u

type Holder = Response & { [STATE]: State }

let prototype: object | undefined

/**
 * `asFetched` for the commonest answer, an unread response whose body is this text. `text()` and `json()` take the
 * text itself in place of decoding it out of a stream. Any other use of the body goes by the platform's own code.
 */
export function asFetchedText(response: Response, text: string, provenance: Provenance): Response {
  // A polyfill keeps its fields on the instance, and so does a response that shows an unusual status.
  if (Object.hasOwn(response, 'url') || Object.hasOwn(response, 'clone') || CHANGES_IN_TRANSIT.test(text)) {
    return asFetched(response, provenance)
  }
  ;(response as Holder)[STATE] = { provenance, text, taken: false }
  return Object.setPrototypeOf(response, (prototype ??= createPrototype(web.Response.prototype))) as Response
}

function createPrototype(base: Response): object {
  const inherited = <Key extends keyof Response>(response: Holder, key: Key): Response[Key] =>
    Reflect.get(base, key, response)

  /** Leaves the body to the stream, which is first brought up to date. */
  const useStream = (response: Holder): Holder => {
    const state = response[STATE]
    if (state.taken) void base.text.call(response)
    state.taken = false
    state.text = undefined
    return response
  }
  const take = (response: Holder): string | undefined => {
    const state = response[STATE]
    const { text } = state
    if (text === undefined) useStream(response)
    else state.taken = true
    state.text = undefined
    return text
  }

  const members: Partial<Response> & ThisType<Holder> = {
    get url() {
      return this[STATE].provenance.url
    },
    get type() {
      return this[STATE].provenance.type
    },
    get redirected() {
      return this[STATE].provenance.redirected
    },
    get headers() {
      return lockHeaders(inherited(this, 'headers'))
    },
    get body() {
      return inherited(useStream(this), 'body')
    },
    get bodyUsed() {
      return this[STATE].taken || inherited(this, 'bodyUsed')
    },
    clone() {
      return asFetched(base.clone.call(useStream(this)), this[STATE].provenance)
    },
    async text() {
      return take(this) ?? base.text.call(this)
    },
    async json() {
      const text = take(this)
      return (text === undefined ? await base.json.call(this) : JSON.parse(text)) as unknown
    },
  }
  for (const name of BODY_READERS) {
    if (name in members || !(name in base)) continue
    Reflect.set(members, name, function (this: Holder): unknown {
      return (base[name] as () => unknown).call(useStream(this))
    })
  }
  return Object.setPrototypeOf(members, base) as object
}
