/**
 * Mirage names collections by Rails' rules, which are not always English: an app written for it asks for
 * `schema.heros` and `schema.staffs`, where the `pluralize` package would give `heroes` and `staff`.
 */
type Ending = readonly [stems: RegExp, singular: string, plural: string]

const UNCOUNTABLE = /^(equipment|information|rice|money|species|series|fish|sheep|jeans|police)$/i

/** The first that fits wins. Its pattern is tried on what comes before the ending. */
const ENDINGS: readonly Ending[] = [
  [/^(ax|test)$|(analys|diagnos|parenthes|prognos|synops|thes|cris)$|\bbas$/, 'is', 'es'],
  [/(zombi|movi|mov|hiv|tiv|databas|sho)$/, 'e', 'es'],
  [/sex$/, '', 'es'],
  [/child$/, '', 'ren'],
  [/m$/, 'an', 'en'],
  [/pe$/, 'rson', 'ople'],
  [/quiz$/, '', 'zes'],
  [/^ox$/, '', 'en'],
  [/^[ml]$/, 'ouse', 'ice'],
  [/matr$/, 'ix', 'ices'],
  [/(vert|ind)$/, 'ex', 'ices'],
  [/(x|ch|ss|sh|alias|status|bus)$/, '', 'es'],
  [/([^aeiouy]|qu)$/, 'y', 'ies'],
  [/[lr]$/, 'f', 'ves'],
  [/[^f]$/, 'fe', 'ves'],
  [/[ti]$/, 'um', 'a'],
  [/(buffal|tomat)$/, 'o', 'oes'],
  [/(octop|vir)$/, 'us', 'i'],
]

export function pluralize(name: string): string {
  if (isUncountable(name) || swapEnding(name, 'plural', 'plural')) return name
  return swapEnding(name, 'singular', 'plural') ?? (name.endsWith('s') ? name.replace(/sis$/, 'ses') : `${name}s`)
}

export function singularize(name: string): string {
  if (isUncountable(name) || /news$/i.test(name)) return name
  return (
    swapEnding(name, 'plural', 'singular') ??
    swapEnding(name, 'singular', 'singular') ??
    name.replace(/(?<=o)es$|s$/, '')
  )
}

function isUncountable(name: string): boolean {
  return UNCOUNTABLE.test(name.split(/[-\s]/).at(-1) as string)
}

function swapEnding(name: string, from: 'singular' | 'plural', to: 'singular' | 'plural'): string | undefined {
  for (const [stems, singular, plural] of ENDINGS) {
    const endings = { singular, plural }
    const stem = name.slice(0, name.length - endings[from].length)
    if (name.endsWith(endings[from]) && stems.test(stem.toLowerCase())) return stem + endings[to]
  }
  return undefined
}
