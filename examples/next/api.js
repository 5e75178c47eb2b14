export const NOTES_URL = 'https://api.notes.test/notes'

export async function loadNotes(init = { cache: 'no-store' }) {
  const response = await fetch(NOTES_URL, init)
  return response.ok ? response.json() : [{ id: 0, text: `The notes cannot be loaded (${response.status}).` }]
}
