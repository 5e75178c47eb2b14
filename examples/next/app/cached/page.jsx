import { connection } from 'next/server'
import { loadNotes } from '../../api.js'
import { NoteList } from '../../note-list.jsx'

// Next's data cache lies above the mocks, and all tests share it.
export default async function Cached({ searchParams }) {
  await connection()
  const { edition = '' } = await searchParams
  return <NoteList notes={await loadNotes({ cache: 'force-cache', headers: { 'x-edition': edition } })} />
}
