import { andThen, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { AnswerError, ExtensionError } from '../errors.ts'
import { library, type LibraryName, loadLibraries } from '../libraries.ts'
import { XML_LIBRARIES } from '../xml/document.ts'
import { messageOf } from '../../../match/message-of.ts'
import type { SystemValues } from './helper.ts'
import { DECIMAL_HELPER, Interpreter, isHelper } from './interpreter.ts'

const STRING = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/
const TAG = /* @__PURE__ */ new RegExp(`\\{\\{(?:!--[^]*?--|![^]*?|((?:${STRING.source}|[^'"])*?))\\}\\}`, 'g')
const JAVA_ONLY_FORM = /* @__PURE__ */ new RegExp(
  `${STRING.source}|\\[[^\\]]*\\]|(?<=[\\s=])(-?\\d+\\.\\d*0)(?=[\\s)~]|$)|(?<=[\\s=])-?[\\d.]+|\\.(\\d+)(?![\\w-])`,
  'g',
)

export function isTemplate(text: string): boolean {
  return text.includes('{{')
}

/** Names a helper that only an extension has, without the cost of loading the parser. */
export function checkHelpers(text: string, pointer: string): void {
  for (const [, tag = ''] of text.matchAll(TAG)) {
    const bare = tag.replace(new RegExp(`${STRING.source}|\\[[^\\]]*\\]`, 'g'), '_')
    for (const [, name = ''] of bare.matchAll(/(?:^[~{#\s]*(?:else\s+)?|\(\s*)([a-zA-Z][\w-]*)(?=\s+[^\s~)])/g)) {
      if (name !== 'else' && !isHelper(name)) throw new ExtensionError(pointer, 'template helper', name)
    }
  }
}

/** A text with Handlebars tags in it. It is parsed when it is first rendered. */
export class Template {
  readonly text: string
  readonly #libraries: readonly LibraryName[]
  #program: hbs.AST.Program | undefined

  constructor(text: string) {
    this.text = text
    this.#libraries = /[xX]Path|formatXml/.test(text) ? ['handlebars', ...XML_LIBRARIES] : ['handlebars']
  }

  /** What the model holds is only ever data: the result is never parsed again. */
  render(model: object, system: SystemValues): MaybePromise<string> {
    if (!isTemplate(this.text)) return this.text
    return andThen(loadLibraries(this.#libraries), () => {
      try {
        this.#program ??= library('handlebars').parse(inJavaScriptSyntax(this.text), { ignoreStandalone: true })
        return new Interpreter(model, system).render(this.#program)
      } catch (error) {
        if (error instanceof AnswerError) throw error
        throw new AnswerError(500, `The template cannot be rendered: ${messageOf(error)}`)
      }
    })
  }
}

/** Handlebars.java also takes `list.0` for `list.[0]`. */
function inJavaScriptSyntax(text: string): string {
  return text.replace(TAG, (whole, tag?: string) => {
    const rewritten = tag?.replace(JAVA_ONLY_FORM, (form, decimal?: string, index?: string) =>
      decimal ? `(${DECIMAL_HELPER} '${decimal}')` : index ? `.[${index}]` : form,
    )
    return rewritten === undefined ? whole : `{{${rewritten}}}`
  })
}
