import { createElement as h, useEffect, useState } from 'react'

async function get(path) {
  const response = await fetch(path)
  if (!response.ok) throw new Error(`status ${response.status}`)
  return response.json()
}

/** It asks for the team only once it has the user, and for both again on a click. */
export function Profile() {
  const [text, setText] = useState('Loading')
  const [round, setRound] = useState(1)
  useEffect(() => {
    get('/api/user')
      .then(async (user) => `${user.name} of ${(await get('/api/team')).name}`)
      .catch((error) => `Failed with ${error.message}`)
      .then((result) => setText(round === 1 ? result : `${result}, round ${round}`))
  }, [round])
  return h('button', { 'data-profile': '', onClick: () => setRound(round + 1) }, text)
}
