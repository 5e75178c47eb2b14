import type { HandlerList, Overview, ScenarioRow } from '../view-model.ts'
import { byId, element } from './dom.ts'

export function drawPresets({ preset, presets }: Pick<Overview, 'preset' | 'presets'>): void {
  byId('preset-field').hidden = presets.length === 0
  byId('preset').replaceChildren(
    new Option('none', ''),
    ...presets.map((name) => new Option(name, name, false, name === preset)),
  )
}

export function drawProblems(problems: readonly string[]): void {
  byId('problems').replaceChildren(...problems.map((problem) => element('p', '', problem)))
}

export function drawHandlers({ rows, matching }: HandlerList): void {
  byId('handler-summary').textContent = rows.length < matching ? `first ${rows.length} of ${matching} shown` : ''
  byId('handler-list').replaceChildren(
    ...rows.map(({ hits, uses, label, name, site }) =>
      element(
        'tr',
        '',
        element('td', hits === 0 ? 'number dim' : 'number', uses === undefined ? String(hits) : `${hits} of ${uses}`),
        element('td', '', label),
        element('td', '', name),
        element('td', 'dim', site),
      ),
    ),
  )
}

export function drawScenarios(
  scenarios: readonly ScenarioRow[],
  setState: (name: string, state: string) => void,
): void {
  const list = byId('scenario-list')
  const buttons = (): HTMLButtonElement[] => [...list.querySelectorAll('button')]
  const focused = buttons().findIndex((button) => button === document.activeElement)
  const lines = scenarios.map(({ name, state: current, states }) => {
    const choices = states.map((state) => {
      const button = element('button', 'button', state)
      button.setAttribute('aria-pressed', String(state === current))
      button.addEventListener('click', () => setState(name, state))
      return button
    })
    const line = element('div', 'scenario', element('strong', '', name), ...choices)
    line.setAttribute('role', 'group')
    line.setAttribute('aria-label', name)
    return line
  })
  byId('scenario-count').textContent = String(scenarios.length)
  list.replaceChildren(...(lines.length > 0 ? lines : [element('p', 'empty', 'No mapping names a scenario.')]))
  buttons()[focused]?.focus()
}
