import type { RequestList, RequestRow } from '../view-model.ts'
import { byId, element } from './dom.ts'

const PAGE_OF_ROWS = 15
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' })

export interface RequestListView {
  draw(list: RequestList): void
  selectedId(): string | undefined
}

/** Rows are kept between drawings, so that a full journal costs no more than its changes. */
export function createRequestList(onSelect: () => void): RequestListView {
  const list = byId('request-list')
  let drawn = new Map<string, { item: HTMLElement; state: string }>()
  let selected: string | undefined

  const mark = (id: string | undefined, chosen: boolean): void =>
    drawn.get(id ?? '')?.item.setAttribute('aria-selected', String(chosen))

  const select = (item: Element | null | undefined): void => {
    if (!(item instanceof HTMLElement)) return
    mark(selected, false)
    selected = item.dataset.id
    mark(selected, true)
    list.setAttribute('aria-activedescendant', item.id)
    item.scrollIntoView({ block: 'nearest' })
    onSelect()
  }

  list.addEventListener('click', ({ target }) => select((target as Element).closest('li')))
  list.addEventListener('keydown', (event) => {
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_OF_ROWS,
      PageUp: -PAGE_OF_ROWS,
      End: Infinity,
      Home: -Infinity,
    }
    const move = moves[event.key]
    if (move === undefined) return
    event.preventDefault()
    const items = [...list.children]
    const position = items.findIndex((item) => item === drawn.get(selected ?? '')?.item)
    select(items[Math.max(0, Math.min(items.length - 1, position + move))])
  })

  return {
    selectedId: () => selected,
    draw(requests): void {
      const next: typeof drawn = new Map()
      for (const row of requests.rows) {
        const state = `${row.outcome} ${row.result} ${row.duration}`
        const known = drawn.get(row.id)
        next.set(row.id, known?.state === state ? known : { item: itemOf(row), state })
      }
      for (const [id, known] of drawn) if (next.get(id) !== known) known.item.remove()
      let cursor = list.firstElementChild
      for (const { item } of next.values()) {
        if (item === cursor) cursor = cursor.nextElementSibling
        else list.insertBefore(item, cursor)
      }
      drawn = next
      mark(selected, true)
      byId('request-count').textContent = String(requests.total)
      byId('request-summary').textContent = summaryOf(requests)
    },
  }
}

export function toneOf({ outcome, result }: RequestRow): string {
  if (outcome === 'unhandled' || outcome === 'fault' || Number(result) >= 500) return 'bad'
  return Number(result) >= 400 ? 'warn' : 'good'
}

export function durationOf({ duration }: RequestRow): string {
  if (duration === undefined) return 'running'
  return duration >= 1000 ? `${(duration / 1000).toFixed(1)} s` : `${duration.toFixed(duration < 10 ? 1 : 0)} ms`
}

function itemOf(row: RequestRow): HTMLElement {
  const item = element(
    'li',
    '',
    element('span', toneOf(row), row.result),
    element('span', '', row.method),
    element('span', '', row.target),
    row.outcome === 'mocked' ? element('span', '') : element('span', 'tag', row.outcome),
    element('span', 'dim number', durationOf(row)),
    element('span', 'dim number', clock.format(row.startedAt)),
  )
  item.id = `request-${row.id}`
  item.dataset.id = row.id
  item.setAttribute('role', 'option')
  item.setAttribute('aria-selected', 'false')
  return item
}

function summaryOf({ rows, matching, total, unhandled, dropped }: RequestList): string {
  if (total === 0) return 'No requests yet'
  const facts = [
    matching < total && `${matching} match`,
    rows.length < matching && `newest ${rows.length} shown`,
    unhandled > 0 && `${unhandled} unhandled`,
    dropped > 0 && `${dropped} older dropped`,
  ]
  return facts.filter(Boolean).join(' · ')
}
