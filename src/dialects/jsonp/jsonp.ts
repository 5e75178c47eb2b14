import { parseJsonOr } from '../../engine/http/body-parser.ts'
import { byteLength, type Content, toText } from '../../engine/http/bytes.ts'
import { callbackParams } from '../../engine/rules/callback-params.ts'
import { queryDifference } from '../../engine/rules/conditions.ts'
import { headerValue } from '../../engine/http/headers.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { failWith, isStreamed, type MockResponse, type Outcome, respondWith } from '../../engine/outcome.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import { attachRules, type Condition, type Handler, type Rule, rulesOf } from '../../engine/rules/rule.ts'
import { preview } from '../../match/preview.ts'

const IDENTIFIER_PATH = /^[a-z_$][\w$]*(\.[a-z_$][\w$]*)*$/i
const LONGEST_NAME = 256

/** Makes a handler answer only requests that name a callback, and with a script that calls it. */
export function asJsonp<Given extends Handler>(handler: Given, callbackParam: unknown = 'callback'): Given {
  if (typeof callbackParam !== 'string' || callbackParam === '') {
    throw new TypeError(`[mockloom] \`callbackParam\` is ${preview(callbackParam)}. Give a query key, such as 'cb'.`)
  }
  callbackParams().add(callbackParam)
  const namesCallback: Condition = {
    test: ({ query }) => query.has(callbackParam),
    explain: ({ query }) => (query.has(callbackParam) ? [] : [queryDifference(callbackParam, 'anyName', undefined)]),
  }
  const wrap = (rule: Rule): Rule => ({
    ...rule,
    conditions: [namesCallback, ...(rule.conditions ?? [])],
    respond(context) {
      const name = context.request.query.get(callbackParam) ?? ''
      if (name.length <= LONGEST_NAME && IDENTIFIER_PATH.test(name)) {
        return andThen(rule.respond(context), (outcome) => padded(outcome, name))
      }
      context.release()
      const body = `A JSONP callback must be a name such as app.onData, of at most ${LONGEST_NAME} characters.`
      return respondWith({ status: 400, headers: [['content-type', 'text/plain']], body })
    },
  })
  return attachRules(handler, rulesOf(handler).map(wrap))
}

function padded(outcome: Outcome | undefined, name: string): MaybePromise<Outcome | undefined> {
  if (outcome?.type !== 'response') return outcome
  const { response } = outcome
  const { status, body } = response
  if (status >= 300 && status < 400) return outcome
  if (!isStreamed(body)) return respondWith(scriptOf(response, body, name))
  return Promise.resolve(new RequestBody(body).load()).then(
    (content) => respondWith(scriptOf(response, content, name)),
    failWith,
  )
}

function scriptOf({ status, statusText, headers }: MockResponse, content: Content | null, name: string): MockResponse {
  // The comment keeps a caller from choosing the first bytes, which sniffers go by.
  const body = `/**/${name}(${literalOf(content, headerValue(headers, 'content-type'))});`
  return {
    status,
    statusText,
    headers: [
      ...headers.filter(([header]) => !/^(content-(type|length)|x-content-type-options)$/i.test(header)),
      ['content-type', 'text/javascript; charset=utf-8'],
      ['content-length', String(byteLength(body))],
      ['x-content-type-options', 'nosniff'],
    ],
    body,
  }
}

/** JSON as its value and all else as a string, written so that it is only data in a script or in HTML. */
function literalOf(content: Content | null, type: string = ''): string {
  if (content === null) return 'null'
  const text = toText(content)
  const isJson = /json/i.test(type) && parseJsonOr(text, () => undefined) !== undefined
  return (isJson ? text : JSON.stringify(text))
    .replace(/[<\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/([{,]\s*)("__proto__")(?=\s*:)/g, '$1[$2]')
}
