import type { IncomingMessage } from 'node:http'
import { isLoopback } from '../engine/http/markers.ts'
import type { Outcome } from '../engine/outcome.ts'
import type { IncomingRequest } from '../engine/http/request.ts'
import type { AdminAccess } from './options.ts'
import { isSameSecret } from './same-secret.ts'
import { respondWithText } from './text-response.ts'

const TOKEN_COOKIE = 'mockloom-admin'

/** Gives a refusal, or nothing when the request may use the admin routes and the inspector. */
export type AdminGuard = (request: IncomingRequest) => Outcome | undefined

export function createAdminGuard(
  { adminToken, openAdmin, allowedHosts = [] }: AdminAccess,
  boundHost: string,
): AdminGuard {
  if (adminToken === '')
    throw new TypeError('[mockloom] The admin token is empty. Give a long random one, or leave it out.')
  const names = new Set([boundHost, ...allowedHosts].map((name) => name.toLowerCase()))

  return (request) => {
    const { socket } = request.description.native as IncomingMessage
    const { hostname, host } = new URL(request.origin)
    // A page on another site can reach us under a name of its own by rebinding that name to our address.
    if (
      !isLoopback(request.origin) &&
      !names.has(hostname) &&
      hostname.replace(/[[\]]/g, '') !== plain(socket.localAddress)
    ) {
      return respondWithText(
        403,
        `The admin routes do not answer to the name ${hostname}. If it is yours, start with --allow-host ${hostname}.`,
      )
    }
    const origin = request.header('origin')
    if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
      return respondWithText(
        403,
        'The admin routes do not answer pages of another origin. Call them from a test or a terminal.',
      )
    }
    if (adminToken !== undefined) return checkToken(request, adminToken)
    const relayed = request.header('x-forwarded-for') !== undefined || request.header('forwarded') !== undefined
    if (openAdmin || (!relayed && /^(127\.|::1$)/.test(plain(socket.remoteAddress)))) return undefined
    return respondWithText(
      403,
      'The admin routes answer this machine only. Start with --admin-token TOKEN, or with --open-admin.',
    )
  }
}

function checkToken(request: IncomingRequest, token: string): Outcome | undefined {
  const bearer = /^(?:Bearer|Token) (.+)$/i.exec(request.header('authorization') ?? '')?.[1]
  if (isSameSecret(bearer, token) || isSameSecret(request.cookies[TOKEN_COOKIE], token)) return undefined
  // A browser cannot send a header from its address bar, so it trades the token for a cookie.
  if (request.method === 'GET' && request.path === '/__mockloom/' && isSameSecret(request.query.get('token'), token)) {
    const cookie = `${TOKEN_COOKIE}=${encodeURIComponent(token)}; Path=/__mockloom/; HttpOnly; SameSite=Strict`
    return respondWithText(303, 'Signed in.', [
      ['location', '/__mockloom/'],
      ['set-cookie', cookie],
    ])
  }
  return respondWithText(
    401,
    'Send the admin token as "Authorization: Bearer TOKEN", or open /__mockloom/?token=TOKEN.',
    [['www-authenticate', 'Bearer']],
  )
}

function plain(address: string = ''): string {
  return address.replace(/^::ffff:/, '')
}
