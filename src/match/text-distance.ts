/** Longer texts are judged by their start, which keeps one comparison at a constant cost. */
const MAX_COMPARED = 48

/** The least cost of turning one list into the other, where adding or dropping an item costs 1. */
export function editDistance<Left, Right>(
  left: ArrayLike<Left>,
  right: ArrayLike<Right>,
  costOfSwap: (from: Left, to: Right) => number,
): number {
  const row: number[] = []
  for (let j = 0; j <= right.length; j++) row.push(j)
  for (let i = 0; i < left.length; i++) {
    let diagonal = i
    let previous = (row[0] = i + 1)
    for (let j = 0; j < right.length; j++) {
      const above = row[j + 1] as number
      previous = Math.min(above + 1, previous + 1, diagonal + costOfSwap(left[i] as Left, right[j] as Right))
      row[j + 1] = previous
      diagonal = above
    }
  }
  return row[right.length] as number
}

/** 0 for equal texts, up to 1 for texts with nothing in common. */
export function textDistance(left: string, right: string): number {
  if (left === right) return 0
  const a = left.slice(0, MAX_COMPARED)
  const b = right.slice(0, MAX_COMPARED)
  const edits = editDistance(a, b, (from, to) => (from === to ? 0 : 1))
  return Math.max(edits, 1) / Math.max(a.length, b.length)
}
