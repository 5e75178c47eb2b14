import { nearestName } from '../match/nearest-name.ts'
import { type CallSite, describeCallSite } from './call-site.ts'
import type { Members } from './context.ts'
import { type FoundProperty, methodNamesOf } from './property.ts'

// Each message opens with Sinon's own words, which suites assert on, and goes on to say what to do.

const INJECT_IT = 'Pass the function to the code that uses it, or keep it on a plain object and stub that'

export function isModuleNamespace(object: unknown): boolean {
  return (object as Members | null | undefined)?.[Symbol.toStringTag] === 'Module' && Object.isSealed(object)
}

export function moduleRefusal(participle: string): TypeError {
  return new TypeError(
    `ES Modules cannot be ${participle}. Their exports are read-only. ${INJECT_IT}, ` +
      "or mock the module with your test runner. A built-in module's default export can be stubbed.",
  )
}

export function missingRefusal(opening: string, object: object, key: PropertyKey): TypeError {
  const nearest =
    typeof key === 'string' ? nearestName(key, [...methodNamesOf(object), ...Object.keys(object)]) : undefined
  const hint = nearest === undefined ? 'Check its name' : `Did you mean ${nearest}? If not, check its name`
  return new TypeError(`${opening}. ${hint}, or add it for this test with define(object, property, value).`)
}

export function notFunctionRefusal(type: string, key: PropertyKey, { descriptor }: FoundProperty): TypeError {
  const advice =
    'value' in descriptor
      ? 'To change its value, use stub(object, property).value(…).'
      : "To watch an accessor, use spy(object, property, ['get']) or ['set'], whichever it has."
  return new TypeError(`Attempted to wrap ${type} property ${String(key)} as function. ${advice}`)
}

export function alreadyWrappedRefusal(key: PropertyKey, participle: string, site: CallSite | undefined): TypeError {
  const place = describeCallSite(site)
  const advice =
    participle === 'wrapped'
      ? `${place && `It was wrapped${place}. `}Restore it first, for example with restore() after each test.`
      : 'Use the double that is already there.'
  return new TypeError(`Attempted to wrap ${String(key)} which is already ${participle}. ${advice}`)
}

/** Throws unless the property can be changed now and put back later. */
export function requireChangeable(object: object, key: PropertyKey, found: FoundProperty, verb: string): void {
  const { descriptor, isOwn } = found
  if (isOwn ? descriptor.configurable || descriptor.writable : Object.isExtensible(object)) return
  const name = String(key)
  if (!isOwn) {
    throw new TypeError(
      `Cannot define property ${name}, object is not extensible. It is frozen or sealed: ${verb} its prototype instead.`,
    )
  }
  const opening =
    verb === 'stub'
      ? `The descriptor for property \`${name}\` is non-configurable and non-writable`
      : `Cannot redefine property: ${name}`
  const advice = Object.isFrozen(object)
    ? `The object is frozen: ${verb} a copy of it, such as { ...object }, and hand that to the code under test.`
    : `Compilers emit a module's exports this way. ${INJECT_IT}.`
  throw new TypeError(`${opening}. ${advice}`)
}

export function readOnlyRefusal(object: object, key: PropertyKey): TypeError {
  if (isModuleNamespace(object)) return moduleRefusal('changed')
  const advice = Object.isExtensible(object)
    ? 'Use stub(object, property).value(…), which redefines it.'
    : 'The object is frozen or sealed: hand a copy of it, such as { ...object }, to the code under test.'
  return new TypeError(`Cannot assign to read only property '${String(key)}' of object. ${advice}`)
}
