import { type Handler, rulesOf } from '../../engine/rules/rule.ts'

/** Lists handlers on the console, with where each was declared. */
export function printHandlers(handlers: readonly Handler[]): void {
  for (const handler of handlers) {
    const { info } = handler as { info?: { header?: string } }
    const [rule] = rulesOf(handler)
    const family = info && 'operationType' in info ? 'graphql' : 'rest'
    console.log(`[${family}] ${info?.header ?? rule?.label}\n  Declaration: ${rule?.declaredAt?.()}\n`)
  }
}

/** What a handler's `log` prints. The bodies of both messages stay unread. */
export async function logExchange(
  title: string,
  handler: Handler,
  request: Request,
  response: Response,
): Promise<void> {
  const describe = async (message: Request | Response): Promise<object> => ({
    headers: Object.fromEntries(message.headers),
    body: message.bodyUsed ? undefined : await message.clone().text(),
  })
  const { status, statusText } = response
  const [sent, received] = await Promise.all([describe(request), describe(response)])
  console.groupCollapsed('%s', `[MSW] ${title} (${status} ${statusText})`)
  console.log('Request', { url: request.url, method: request.method, ...sent })
  console.log('Handler:', handler)
  console.log('Response', { status, statusText, ...received })
  console.groupEnd()
}
