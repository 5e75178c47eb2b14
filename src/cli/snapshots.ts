import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { writeFileAtomically } from '../files/write-atomically.ts'
import type { Catalogue } from '../server/catalogue.ts'

/** As in JSON Server, "s" and Enter saves a copy of each database. Gives the way to stop listening. */
export function offerSnapshots({ files }: Catalogue, folder: string): () => void {
  const databases = files.filter(({ mocks }) => mocks.data)
  const lines = createInterface({ input: process.stdin, terminal: false })
  lines.on('error', () => lines.close())
  lines.on('line', (line) => {
    if (line.trim().toLowerCase() !== 's') return
    databases.forEach(({ mocks }, index) => {
      const path = join(folder, `db-${Date.now()}${index > 0 ? `-${index + 1}` : ''}.json`)
      try {
        writeFileAtomically(path, `${JSON.stringify(mocks.data?.(), null, 2)}\n`)
        console.log(`Saved a snapshot to ${path}`)
      } catch (error) {
        console.error(`[mockloom] The snapshot ${path} could not be saved: ${(error as Error).message}`)
      }
    })
  })
  return () => lines.close()
}
