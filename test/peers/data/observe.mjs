/**
 * Runs a scenario and gives all that it saw. The scenario gets the library and `see`, which notes what a
 * function returns or throws as it is at that moment.
 */
export async function observe(scenario, library, describeError = ({ name, message }) => ({ name, message })) {
  const seen = []
  const note = (outcome) => void seen.push(outcome)
  const see = (look) => {
    const returned = (value) => note(freeze(value))
    const threw = (error) => note({ threw: describeError(error) })
    try {
      const value = look()
      return value instanceof Promise ? value.then(returned, threw) : returned(value)
    } catch (error) {
      return threw(error)
    }
  }
  await scenario(library, see)
  if (seen.length === 0) throw new Error('The scenario looked at nothing.')
  return seen
}

/** A plain copy, with getters read, and cut off where relations would lead on for ever. */
function freeze(value, depth = 0) {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  if (depth >= 12) return '…'
  if (Array.isArray(value)) return value.map((item) => freeze(item, depth + 1))
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, freeze(item, depth + 1)]))
}
