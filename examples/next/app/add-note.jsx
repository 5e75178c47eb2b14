'use client'

import { useRouter } from 'next/navigation'
import { useEffect, useState } from 'react'
import { NOTES_URL } from '../api.js'

export function AddNote() {
  const router = useRouter()
  const [hydrated, setHydrated] = useState(false)
  useEffect(() => setHydrated(true), [])

  async function add(form) {
    const body = JSON.stringify({ text: form.get('text') })
    await fetch(NOTES_URL, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    router.refresh()
  }

  return (
    <form action={add}>
      <input name="text" aria-label="Note" disabled={!hydrated} />
      <button>Add</button>
    </form>
  )
}
