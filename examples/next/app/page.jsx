import { loadNotes } from '../api.js'
import { NoteList } from '../note-list.jsx'
import { AddNote } from './add-note.jsx'

export const dynamic = 'force-dynamic'

export default async function Notes() {
  return (
    <main>
      <h1>Notes</h1>
      <NoteList notes={await loadNotes()} />
      <AddNote />
    </main>
  )
}
