import { loadNotes } from '../../../api.js'

export async function GET() {
  return Response.json({ count: (await loadNotes()).length })
}
