import { compileConditions } from '../../engine/rules/conditions.ts'
import { isResponse } from '../../engine/http/fetch-response.ts'
import { describeStrayOption } from '../../engine/options.ts'
import type { Condition, Rule } from '../../engine/rules/rule.ts'
import { preview } from '../../match/preview.ts'
import type { RequestHandlerOptions } from './types.ts'

type OptionFields = Pick<Rule, 'name' | 'uses' | 'expectedUses' | 'staysUsedOnReset'> & { conditions: Condition[] }

const OPTIONS = ['once', 'times', 'name', 'query', 'headers', 'body']

/**
 * What a handler's options mean for its rule. `header` names the handler in errors. Without `ownOptions`, as for
 * a user's subclass, there is no telling which other options it reads.
 */
export function readOptions(
  header: string,
  options: RequestHandlerOptions,
  ownOptions?: readonly string[],
): OptionFields {
  const refuse = (problem: string): never => {
    throw new TypeError(`[mockloom] The handler ${header} has ${problem}`)
  }
  if (typeof options !== 'object') refuse(`${preview(options)} for options. Write them like \`{ once: true }\`.`)
  const stray = ownOptions && describeStrayOption(options, [...OPTIONS, ...ownOptions])
  if (stray) console.warn(`[mockloom] The handler ${header} ${stray}`)
  const { once, times, name } = options
  if (times !== undefined && !(Number.isInteger(times) && times > 0)) {
    refuse(`\`times: ${preview(times)}\`. Give a whole number from 1 up, or leave it out to answer without end.`)
  }
  if (once && times !== undefined) refuse('both `once` and `times`. Keep one of them.')
  if (name !== undefined && typeof name !== 'string') refuse(`\`name: ${preview(name)}\`. Give a text.`)
  return {
    name,
    uses: once ? 1 : times,
    expectedUses: times,
    staysUsedOnReset: once,
    conditions: compileConditions(options),
  }
}

export function checkResolver(header: string, resolver: unknown): void {
  if (typeof resolver === 'function') return
  const problem = isResponse(resolver)
    ? 'a Response. Write `() => response`, or leave out the brackets of a fault.'
    : `${preview(resolver)}. Write \`reply(body)\` or \`() => HttpResponse.json(body)\`.`
  throw new TypeError(`[mockloom] The resolver of ${header} must be a function, but is ${problem}`)
}
