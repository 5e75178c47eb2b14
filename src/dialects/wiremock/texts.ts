import type { HeaderList } from '../../engine/http/headers.ts'
import { settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import type { SystemValues } from './template/helper.ts'
import { checkHelpers, isTemplate, Template } from './template/template.ts'
import type { HeaderDefinitions } from './types.ts'

/** A text of a mapping, which may be a template. */
export type Text = string | Template

export type HeaderTexts = readonly (readonly [name: string, value: Text])[]

/** Compiles the texts of one response or webhook. */
export class TextCompiler {
  /** Whether any of them has turned out to be a template. */
  sawTemplate = false
  readonly #templated: boolean
  readonly #pointer: string

  constructor(templated: boolean, pointer: string) {
    this.#templated = templated
    this.#pointer = pointer
  }

  text(text: string, key: string): Text {
    if (!this.#templated || !isTemplate(text)) return text
    checkHelpers(text, `${this.#pointer}/${key}`)
    this.sawTemplate = true
    return new Template(text)
  }

  headers(definitions: HeaderDefinitions | undefined, key: string): HeaderTexts {
    return Object.entries(definitions ?? {}).flatMap(([name, values = []]) =>
      [values].flat().map((value) => [name, this.text(String(value), `${key}/${name}`)] as const),
    )
  }
}

/** Fills in texts for one request. */
export class Rendering {
  readonly #model: object
  readonly #system: SystemValues

  constructor(model: object, system: SystemValues) {
    this.#model = model
    this.#system = system
  }

  *text(text: Text): Steps<string> {
    return typeof text === 'string' ? text : yield* settle(text.render(this.#model, this.#system))
  }

  *headers(headers: HeaderTexts): Steps<HeaderList> {
    const list: [string, string][] = []
    for (const [name, value] of headers) list.push([name, headerSafe(yield* this.text(value))])
    return list
  }
}

/** A request's text must not be able to end a header. What HTTP cannot carry becomes `?`, as in WireMock. */
export function headerSafe(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[^ -\xff]/gu, '?')
}
