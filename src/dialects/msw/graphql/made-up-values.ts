/** The same seed always gives the same number. It is FNV-1a, with a last mix so that low bits differ too. */
export function hashOf(seed: string): number {
  let hash = 0x811c9dc5
  for (let index = 0; index < seed.length; index++) hash = Math.imul(hash ^ seed.charCodeAt(index), 0x01000193)
  return (hash ^ (hash >>> 15)) >>> 0
}

const FIRST_MOMENT = 1_704_067_200_000
const SECONDS_IN_A_YEAR = 365 * 24 * 3600

/** A plausible value of a scalar type, going by its name and the field's. */
export function madeUpScalar(type: string, field: string, seed: string): unknown {
  const hash = hashOf(seed)
  const number = (hash % 1000) + 1
  if (type === 'Boolean') return hash % 2 === 0
  if (type === 'ID') return String(hash)
  if (/^(Float|Decimal)$|Float$/.test(type)) return (hash % 100_000) / 100
  if (/Int$|^Long$/.test(type)) return number
  if (/^JSON/i.test(type)) return {}

  const moment = new Date(FIRST_MOMENT + (hash % SECONDS_IN_A_YEAR) * 1000).toISOString()
  if (type === 'Date') return moment.slice(0, 10)
  if (type === 'Time') return moment.slice(11)
  if (/Date|Time/.test(type) || /[a-z]At$/.test(field)) return moment
  const hint = `${type} ${field}`
  if (/email/i.test(hint)) return `user${number}@example.test`
  if (/^UR[LI]|\bur[li]$|Ur[li]$/.test(hint)) return `https://example.test/${number}`
  if (/uuid/i.test(hint)) return `${hash.toString(16).padStart(8, '0')}-0000-4000-8000-000000000000`
  return `${field} ${number}`
}
