import { http, HttpResponse, reply } from 'mockloom'
import { NOTES_URL } from './api.js'

/** The API of notes, with a list of its own. */
export function notesApi(...texts) {
  const notes = texts.map((text, index) => ({ id: index + 1, text }))
  return [
    http.get(NOTES_URL, () => HttpResponse.json(notes)),
    http.post(NOTES_URL, async ({ request }) => {
      notes.push({ id: notes.length + 1, text: (await request.json()).text })
      return HttpResponse.json(notes.at(-1), { status: 201 })
    }),
  ]
}

export const handlers = notesApi('Water the plants')

export const presets = { down: [http.get(NOTES_URL, reply(null, { status: 503 }))] }
