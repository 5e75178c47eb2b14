import { mappingOf } from '../../dialects/wiremock/stub.ts'
import { type Handler, type Rule, rulesOf } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import type { Catalogue } from '../catalogue.ts'
import { mappingField } from './shared-config.ts'

/** Gives a rule the name by which every replica knows it. One that only this process has, as from `use()`, has none. */
export function ruleKeys(scope: Scope, catalogue: Catalogue): (rule: Rule) => string | undefined {
  const keys = new WeakMap<Rule, string>()

  /** By label, and not by place, so that an edit elsewhere in a file moves no count to another handler. */
  const index = (list: string, handlers: readonly Handler[]): void => {
    const seen = new Map<string, number>()
    for (const rule of handlers.flatMap(rulesOf)) {
      const repeat = seen.get(rule.label) ?? 0
      seen.set(rule.label, repeat + 1)
      if (!keys.has(rule))
        keys.set(rule, `${rule.staysUsedOnReset ? 'lasting' : 'rule'}:${list}:${repeat}:${rule.label}`)
    }
  }

  return (rule) => {
    const id = mappingOf(rule)?.id
    if (id !== undefined && catalogue.wireMock.rules.has(rule.handler)) return mappingField(id)
    if (!keys.has(rule)) {
      index('code', scope.initial.handlers())
      catalogue.files.forEach(({ mocks }, place) => index(`path ${place}`, mocks.handlers))
      for (const [name, handlers] of Object.entries(catalogue.presets)) index(`preset ${name}`, handlers)
    }
    return keys.get(rule)
  }
}
