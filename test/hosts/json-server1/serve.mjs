// Serves the database in its argument from memory, and prints the origin.
import { createApp } from 'json-server/lib/app.js'

const db = { data: JSON.parse(process.argv[2]), read: async () => {}, write: async () => {} }
const server = createApp(db, { logger: false }).listen(
  0,
  () => console.log(`http://127.0.0.1:${server.address().port}`),
  '127.0.0.1',
)
