/** Text with a stray `%` is left as it is. */
export function decodeComponent(text: string): string {
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** Spells a literal piece of a path as the URL parser would, so that `/café` meets `/caf%C3%A9`. */
export function encodePathText(text: string): string {
  return text.replace(/[^!-~]+|["<>`{}]/gu, encodeURIComponent)
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
}

export function splitPath(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '')
}
