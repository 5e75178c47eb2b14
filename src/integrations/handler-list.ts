import { adviceOnStray } from '../engine/network.ts'
import { type Handler, isHandler } from '../engine/rules/rule.ts'
import { preview } from '../match/preview.ts'

/** For handlers that come as the value of an option, where the advice to spread arguments would mislead. */
export function checkHandlerList(option: string, list: unknown, advice: string = ''): Handler[] {
  if (!Array.isArray(list)) {
    const given = isHandler(list) ? 'one handler' : preview(list)
    throw new TypeError(`[mockloom] \`${option}\` is ${given}, not a list. Give an array of handlers.${advice}`)
  }
  return list.map((item: unknown, index) => {
    if (isHandler(item)) return item
    throw noHandlerError(`${option}[${index}]`, item)
  })
}

export function noHandlerError(place: string, value: unknown): TypeError {
  return new TypeError(`[mockloom] \`${place}\` ${adviceOnStray(value, (spread) => `[${spread}]`)}`)
}
