/** Prints what went wrong, and then what was thrown. A `%` in the text, as in a URL, would swallow the latter. */
export function logThrown(text: string, thrown: unknown): void {
  console.error(`[mockloom] ${text}\n`.replaceAll('%', '%%'), thrown)
}
