/** Longer texts are judged by their start, which keeps one comparison at a constant cost. */
const MAX_COMPARED = 48

/** The least cost of turning one list into another, given their lengths. Adding or dropping an item costs 1. */
export function editDistance(from: number, to: number, costOfSwap: (from: number, to: number) => number): number {
  const row: number[] = []
  for (let j = 0; j <= to; j++) row.push(j)
  for (let i = 0; i < from; i++) {
    let diagonal = i
    let previous = (row[0] = i + 1)
    for (let j = 0; j < to; j++) {
      const above = row[j + 1] as number
      previous = Math.min(above + 1, previous + 1, diagonal + costOfSwap(i, j))
      row[j + 1] = previous
      diagonal = above
    }
  }
  return row[to] as number
}

/** 0 for equal texts, up to 1 for texts with nothing in common. */
export function textDistance(left: string, right: string): number {
  if (left === right) return 0
  const [from, to] = [Math.min(left.length, MAX_COMPARED), Math.min(right.length, MAX_COMPARED)]
  const edits = editDistance(from, to, (i, j) => (left.charCodeAt(i) === right.charCodeAt(j) ? 0 : 1))
  return Math.max(edits, 1) / Math.max(from, to)
}
