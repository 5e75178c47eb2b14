/** Nothing when the server has no such thing. Throws when it cannot be reached or refuses. */
export async function read<Value>(view: string, query: Record<string, string> = {}): Promise<Value | undefined> {
  const response = await fetch(`view/${view}?${new URLSearchParams(query).toString()}`)
  if (response.status === 404) return undefined
  if (!response.ok) throw new Error(await response.text())
  return (await response.json()) as Value
}

export async function change(method: string, route: string, fields?: object): Promise<void> {
  const response = await fetch(route, { method, body: fields && JSON.stringify(fields) })
  if (!response.ok) throw new Error(await response.text())
}
