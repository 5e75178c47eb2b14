import { byId } from './dom.ts'

/** Wires the tabs and the `/` key. Gives the way to ask which panel is open. */
export function createTabs(onOpen: () => void): () => string {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')]
  const panelOf = (tab: HTMLElement): HTMLElement => byId(tab.getAttribute('aria-controls') ?? '')
  let current = tabs[0] as HTMLElement

  const open = (chosen: HTMLElement): void => {
    current = chosen
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', String(tab === chosen))
      tab.tabIndex = tab === chosen ? 0 : -1
      panelOf(tab).hidden = tab !== chosen
    }
    chosen.focus()
    onOpen()
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => open(tab))
    tab.addEventListener('keydown', ({ key }) => {
      const step = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0
      if (step !== 0) open(tabs.at((index + step) % tabs.length) as HTMLElement)
    })
  })
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return
    event.preventDefault()
    panelOf(current).querySelector('input')?.focus()
  })
  return () => panelOf(current).id
}
