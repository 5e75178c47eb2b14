export interface DiffPart {
  readonly side: 'both' | 'actual' | 'expected'
  text: string
}

/** Past this many pairs of lines, the middle of two texts is shown whole instead of aligned. */
const MAX_PAIRS = 4_000_000

/** The runs of lines that two texts share or do not share. A trailing comma makes no difference. */
export function diffLines(actual: string, expected: string): DiffPart[] {
  const left = linesOf(actual)
  const right = linesOf(expected)
  const leftKeys = left.map(keyOf)
  const rightKeys = right.map(keyOf)
  const shared = countShared(leftKeys, rightKeys)
  const parts: DiffPart[] = []
  const add = (side: DiffPart['side'], text = ''): void => {
    const last = parts.at(-1)
    if (last?.side === side) last.text += text
    else parts.push({ side, text })
  }
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    if (leftKeys[i] === rightKeys[j]) {
      const [one = '', other = ''] = [left[i++], right[j++]]
      add('both', one.length > other.length ? one : other)
    } else if (j === right.length || (i < left.length && shared(i + 1, j) >= shared(i, j + 1))) add('actual', left[i++])
    else add('expected', right[j++])
  }
  return parts
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? []
}

function keyOf(line: string): string {
  return line.replace(/,\n$/, '\n')
}

/** Gives the length of the longest common subsequence of the lines from `i` and from `j` on. */
function countShared(left: string[], right: string[]): (i: number, j: number) => number {
  if (left.length * right.length > MAX_PAIRS) return () => 0
  const width = right.length + 1
  const table = new Uint16Array((left.length + 1) * width)
  const shared = (i: number, j: number): number => table[i * width + j] ?? 0
  for (let i = left.length - 1; i >= 0; i--) {
    for (let j = right.length - 1; j >= 0; j--) {
      table[i * width + j] =
        left[i] === right[j] ? shared(i + 1, j + 1) + 1 : Math.max(shared(i + 1, j), shared(i, j + 1))
    }
  }
  return shared
}
