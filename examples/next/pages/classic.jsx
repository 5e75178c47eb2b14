import { loadNotes } from '../api.js'
import { NoteList } from '../note-list.jsx'

export async function getServerSideProps() {
  return { props: { notes: await loadNotes() } }
}

export default NoteList
