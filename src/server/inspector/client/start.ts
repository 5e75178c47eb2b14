import type { HandlerList, Overview, RequestDetail, RequestList } from '../view-model.ts'
import { change, read } from './api.ts'
import { byId, whenChanged } from './dom.ts'
import { drawHandlers, drawPresets, drawProblems, drawScenarios } from './overview.ts'
import { drawDetail } from './request-detail.ts'
import { createRequestList } from './request-list.ts'
import { createTabs } from './tabs.ts'

/** Polling costs a server under load the same as an idle one, which a stream of every request would not. */
const POLL_MS = 500

export function startInspector(): void {
  let refusal: string[] = []
  let changesUnderWay = 0
  let stale = false
  let refreshing = false

  const valueOf = (id: string): string => byId<HTMLInputElement>(id).value
  const wake = (): void => void refresh()
  const act = (...parameters: Parameters<typeof change>): void => {
    refusal = []
    changesUnderWay++
    void change(...parameters)
      .catch((error: Error) => (refusal = [error.message]))
      .then(() => changesUnderWay--)
      .then(wake)
  }

  const openPanel = createTabs(wake)
  const requests = createRequestList(wake)
  const show = {
    detail: whenChanged(drawDetail),
    handlers: whenChanged(drawHandlers),
    presets: whenChanged(drawPresets),
    problems: whenChanged(drawProblems),
    scenarios: whenChanged((scenarios: Overview['scenarios']) =>
      drawScenarios(scenarios, (name, state) => act('PUT', 'scenario', { name, state })),
    ),
  }

  async function load(): Promise<void> {
    const id = requests.selectedId()
    const [overview, list, handlers, detail] = await Promise.all([
      read<Overview>('overview'),
      read<RequestList>('requests', { filter: valueOf('request-filter') }),
      openPanel() === 'handlers' ? read<HandlerList>('handlers', { filter: valueOf('handler-filter') }) : undefined,
      id === undefined ? 'Choose a request. In the list, the arrow keys move.' : read<RequestDetail>('request', { id }),
    ])
    if (!overview || !list) throw new Error('This is not a mockloom server.')
    requests.draw(list)
    if (handlers) show.handlers(handlers)
    show.detail(detail ?? 'The journal no longer holds this request.')
    show.presets({ preset: overview.preset, presets: overview.presets })
    // The server may have gone back to the last drawn preset since the user chose another.
    if (changesUnderWay === 0) byId<HTMLSelectElement>('preset').value = overview.preset ?? ''
    show.scenarios(overview.scenarios)
    show.problems([...refusal, ...overview.problems])
    byId('handler-count').textContent = String(overview.handlers)
  }

  /** One load at a time, so that an older answer never paints over a newer one. */
  async function refresh(): Promise<void> {
    stale = true
    if (refreshing) return
    refreshing = true
    while (stale) {
      stale = false
      showConnection(
        await load().then(
          () => true,
          () => false,
        ),
      )
    }
    refreshing = false
  }

  const showConnection = whenChanged((live: boolean) => {
    byId('connection').textContent = live ? 'live' : 'no connection'
    byId('connection').className = live ? 'live' : ''
  })

  byId('request-filter').addEventListener('input', wake)
  byId('handler-filter').addEventListener('input', wake)
  byId('preset').addEventListener('change', () => act('PUT', 'preset', { name: valueOf('preset') || null }))
  byId('clear').addEventListener('click', () => act('DELETE', 'requests'))
  setInterval(() => document.hidden || wake(), POLL_MS)
  wake()
}
