type Child = Node | string | undefined | false

/** Strings become text nodes, so nothing that a request holds can become markup. */
export function element(tag: string, className: string, ...children: Child[]): HTMLElement {
  const made = document.createElement(tag)
  if (className) made.className = className
  made.append(...children.filter((child): child is Node | string => child !== undefined && child !== false))
  return made
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found
}

/** Draws only when the value has changed, so that polling disturbs neither focus nor a selection. */
export function whenChanged<Value>(draw: (value: Value) => void): (value: Value) => void {
  let last: string | undefined = ''
  return (value) => {
    const text = JSON.stringify(value)
    if (text !== last) draw(value)
    last = text
  }
}
