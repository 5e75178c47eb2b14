import { isRecord } from '../../../match/kind.ts'
import { AnswerError } from '../errors.ts'
import { numberFrom } from '../json/value.ts'
import type { BlockOptions, Call, Helpers, SystemValues } from './helper.ts'
import { DATE_HELPERS } from './helpers/dates.ts'
import { JSON_HELPERS } from './helpers/json.ts'
import { LIST_HELPERS } from './helpers/lists.ts'
import { each, LOGIC_HELPERS } from './helpers/logic.ts'
import { NUMBER_HELPERS } from './helpers/numbers.ts'
import { TEXT_HELPERS } from './helpers/text.ts'
import { XML_HELPERS } from './helpers/xml.ts'
import { isTruthy, memberOf, print } from './values.ts'

/** Carries a literal such as `7.0` through the parser, which would forget its last zero. */
export const DECIMAL_HELPER = '_decimal'

const HELPERS: Helpers = {
  ...LOGIC_HELPERS,
  ...TEXT_HELPERS,
  ...NUMBER_HELPERS,
  ...LIST_HELPERS,
  ...DATE_HELPERS,
  ...JSON_HELPERS,
  ...XML_HELPERS,
  [DECIMAL_HELPER]: ([text]) => numberFrom(print(text)),
}

/** Loops over a request's data can multiply, so one rendering enters only so many blocks. */
const MAX_BLOCKS = 1_000_000

type Invocation = Pick<hbs.AST.MustacheStatement, 'path' | 'params'> & { readonly hash?: hbs.AST.Hash }

interface Frame {
  readonly context: unknown
  /** The frame of the enclosing context, which `../` names. */
  readonly outer?: Frame
  readonly parameters: ReadonlyMap<string, unknown>
  readonly data: Readonly<Record<string, unknown>>
}

export function isHelper(name: string): boolean {
  return Object.hasOwn(HELPERS, name)
}

/**
 * Runs a parsed template by the rules of Handlebars.java: nothing is escaped, and a name that the context lacks is
 * looked for further out. Walking the tree also needs no `eval`, which a page's policy may forbid.
 */
export class Interpreter {
  readonly #model: object
  readonly #system: SystemValues
  readonly #variables = new Map<string, unknown>()
  readonly #partials = new Map<string, hbs.AST.Program>()
  #blocks = 0

  constructor(model: object, system: SystemValues) {
    this.#model = model
    this.#system = system
  }

  render(program: hbs.AST.Program): string {
    return this.#run(program, { context: this.#model, parameters: new Map(), data: { root: this.#model } })
  }

  #run(program: hbs.AST.Program | undefined, frame: Frame): string {
    let text = ''
    for (const statement of program?.body ?? []) text += this.#statement(statement, frame)
    return text
  }

  #statement(statement: hbs.AST.Statement, frame: Frame): string {
    switch (statement.type) {
      case 'ContentStatement':
        return (statement as hbs.AST.ContentStatement).value
      case 'MustacheStatement':
        return print(this.#invoke(statement as hbs.AST.MustacheStatement, frame))
      case 'BlockStatement':
        return print(this.#invoke(statement as hbs.AST.BlockStatement, frame, statement as hbs.AST.BlockStatement))
      case 'DecoratorBlock': {
        const { params, program } = statement as hbs.AST.BlockStatement
        this.#partials.set(print(this.#evaluate(params[0], frame)), program)
        return ''
      }
      case 'PartialStatement':
        return this.#partial(statement as hbs.AST.PartialStatement, frame)
      case 'CommentStatement':
        return ''
      default:
        throw new Error('partial blocks and decorators are not supported')
    }
  }

  #partial({ name, params, hash }: hbs.AST.PartialStatement, frame: Frame): string {
    const { original } = name as hbs.AST.PathExpression
    const program = this.#partials.get(original)
    if (!program) throw new Error(`the partial "${original}" has not been defined with {{#*inline}}`)
    const parameters = new Map([...frame.parameters, ...Object.entries(this.#hash(hash, frame))])
    return this.#enter(program, { ...frame, parameters }, params[0] && { context: this.#evaluate(params[0], frame) })
  }

  #invoke({ path, params, hash }: Invocation, frame: Frame, block?: hbs.AST.BlockStatement): unknown {
    const name = print((path as hbs.AST.PathExpression).original)
    const isCall = params.length > 0 || hash !== undefined
    const isShadowed = !isCall && (frame.parameters.has(name) || this.#variables.has(name))
    const helper = isHelper(name) && !isShadowed ? HELPERS[name] : undefined
    if (!helper && isCall) throw new Error(`there is no helper called "${name}"`)
    if (!helper && !block) return this.#evaluate(path, frame)

    const call: Call = {
      hash: this.#hash(hash, frame),
      block: block && ((options) => this.#enter(block.program, frame, options)),
      otherwise: () => this.#run(block?.inverse, frame),
      assign: (variable, value) => void this.#variables.set(print(variable), value),
      system: this.#system,
    }
    if (helper) {
      const given = params.map((parameter) => this.#evaluate(parameter, frame))
      // A bare word such as {{size}} or {{date}} in a loop most often means the item's own member.
      return (isCall || block ? undefined : memberOf(frame.context, name)) ?? helper(given, call)
    }
    const value = this.#evaluate(path, frame)
    if (Array.isArray(value)) return each([value], call)
    return isTruthy(value) ? call.block?.(value === true ? {} : { context: value }) : call.otherwise()
  }

  #hash(hash: hbs.AST.Hash | undefined, frame: Frame): Record<string, unknown> {
    return Object.fromEntries(hash?.pairs.map(({ key, value }) => [key, this.#evaluate(value, frame)]) ?? [])
  }

  #enter(program: hbs.AST.Program | undefined, frame: Frame, options: BlockOptions = {}): string {
    if (++this.#blocks > MAX_BLOCKS) throw new AnswerError(400, `A template looped more than ${MAX_BLOCKS} times.`)
    const named = program?.blockParams?.map((name, index) => [name, options.parameters?.[index]] as const)
    return this.#run(program, {
      ...('context' in options ? { context: options.context, outer: frame } : frame),
      parameters: named ? new Map([...frame.parameters, ...named]) : frame.parameters,
      data: options.data ? { ...frame.data, ...options.data } : frame.data,
    })
  }

  #evaluate(expression: hbs.AST.Expression | undefined, frame: Frame): unknown {
    if (expression?.type === 'SubExpression') return this.#invoke(expression as hbs.AST.SubExpression, frame)
    if (expression?.type !== 'PathExpression') return (expression as hbs.AST.StringLiteral | undefined)?.value
    const { parts, depth, data, original } = expression as hbs.AST.PathExpression
    let start: Frame | undefined = frame
    for (let level = 0; level < depth; level++) start = start?.outer
    if (data) return follow(start?.data, parts)
    if (/^(this\b|\.(?!\.))/.test(original) || parts[0] === undefined) return follow(start?.context, parts)
    const [first, ...rest] = parts as [string, ...string[]]
    if (depth === 0 && frame.parameters.has(first)) return follow(frame.parameters.get(first), rest)
    for (; start; start = start.outer) {
      const { context } = start
      if (isRecord(context) && Object.hasOwn(context, first)) return follow(context, parts)
    }
    return follow(this.#variables.get(first), rest)
  }
}

function follow(value: unknown, names: readonly string[]): unknown {
  return names.reduce(memberOf, value)
}
