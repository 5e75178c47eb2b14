import { msw } from 'mockloom/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [msw()],
})
