import type { Request as PageRequest, Route } from '@playwright/test'
import { type HeaderList, headerValues, toHeaderRecord } from '../../engine/http/headers.ts'
import type { ResponseHead } from '../../engine/outcome.ts'

/** Chromium's names for network errors. Playwright's are the same in lower case. */
export type NetworkFailure = 'ConnectionReset' | 'ConnectionClosed' | 'ConnectionRefused' | 'NameNotResolved' | 'Failed'

/** A request that the browser holds until it is told what to do with it. */
export interface HeldRequest {
  /** Playwright's own record. After a redirect that it has missed, that of the request before. */
  readonly request: PageRequest
  readonly method: string
  readonly url: string
  readonly headers: HeaderList
  readonly body: Buffer | null
  fulfill(head: ResponseHead, body: Buffer): Promise<unknown>
  abort(failure: NetworkFailure): Promise<unknown>
  /** With no headers, it goes out as it is. */
  proceed(headers?: HeaderList): Promise<unknown>
}

export async function holdRoute(route: Route): Promise<HeldRequest> {
  const request = route.request()
  return {
    request,
    method: request.method(),
    url: request.url(),
    headers: Object.entries(await request.allHeaders()),
    body: request.postDataBuffer(),
    fulfill({ status, headers }, body): Promise<void> {
      // Playwright takes one value for each name, and splits cookies at line breaks.
      const cookies = headerValues(headers, 'set-cookie').join('\n')
      return route.fulfill({
        status,
        headers: { ...toHeaderRecord(headers), ...(cookies && { 'set-cookie': cookies }) },
        body,
      })
    },
    abort: (failure) => route.abort(failure.toLowerCase()),
    proceed: (headers) => route.fallback(headers && { headers: toHeaderRecord(headers) }),
  }
}
