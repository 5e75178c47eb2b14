/** A subclass whose prototype has these members, getters included. */
export function subclass<Base extends abstract new (...parameters: never[]) => object>(
  base: Base,
  members: object = {},
): Base {
  const Extended = class extends (base as unknown as new () => object) {}
  Object.defineProperties(Extended.prototype, Object.getOwnPropertyDescriptors(members))
  return Extended as unknown as Base
}
