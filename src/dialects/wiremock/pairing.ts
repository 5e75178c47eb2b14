/** Whether each expected item can have an actual one of its own, in any order. */
export function pairsUp<Expected, Actual>(
  expected: readonly Expected[],
  actual: readonly Actual[],
  fits: (expected: Expected, actual: Actual) => boolean,
): boolean {
  if (expected.length > actual.length) return false
  const options = expected.map((wanted) => actual.flatMap((item, index) => (fits(wanted, item) ? [index] : [])))
  const owners = new Map<number, number>()
  // Taking the first that fits is not enough: a loose pattern may hold the only partner of a strict one.
  const place = (seeker: number, tried: Set<number>): boolean => {
    const choices = options[seeker] ?? []
    const chosen =
      choices.find((index) => !owners.has(index)) ??
      choices.find((index) => !tried.has(index) && place(owners.get(index) as number, tried.add(index)))
    if (chosen !== undefined) owners.set(chosen, seeker)
    return chosen !== undefined
  }
  return expected.every((_, seeker) => place(seeker, new Set()))
}
