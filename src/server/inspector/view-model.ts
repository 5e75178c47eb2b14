/** What the inspector's routes send and its page shows. Every text in here may be hostile. */

export interface RequestRow {
  readonly id: string
  readonly method: string
  readonly target: string
  readonly outcome: string
  /** The status, the kind of fault, or nothing yet. */
  readonly result: string
  readonly startedAt: number
  readonly duration: number | undefined
}

export interface RequestList {
  /** Newest first. */
  readonly rows: readonly RequestRow[]
  readonly matching: number
  readonly total: number
  readonly unhandled: number
  readonly dropped: number
}

export interface Message {
  readonly headers: readonly (readonly [string, string])[]
  readonly body: string
  /** Says what `body` leaves out. */
  readonly note: string | undefined
}

export interface HandlerLine {
  readonly label: string
  readonly name: string | undefined
  readonly site: string | undefined
}

export interface NearMissView extends HandlerLine {
  readonly differences: readonly { readonly part: string; readonly expected: string; readonly received: string }[]
  readonly remark: string | undefined
}

export interface RequestDetail extends RequestRow {
  readonly handler: HandlerLine | undefined
  readonly error: string | undefined
  readonly nearMisses: readonly NearMissView[]
  readonly request: Message
  readonly response: Message | undefined
}

export interface HandlerRow extends HandlerLine {
  readonly hits: number
  readonly uses: number | undefined
}

export interface HandlerList {
  readonly rows: readonly HandlerRow[]
  readonly matching: number
}

export interface ScenarioRow {
  readonly name: string
  readonly state: string
  readonly states: readonly string[]
}

export interface Overview {
  readonly preset: string | undefined
  readonly presets: readonly string[]
  readonly handlers: number
  readonly scenarios: readonly ScenarioRow[]
  /** Files that cannot be used as they are now. */
  readonly problems: readonly string[]
}
