export interface Chain<Subject = unknown> {
  as(alias: string): Chain<Subject>
  then(options: { timeout: number }, next: (subject: Subject) => unknown): Chain
}

/** The part of Cypress's globals that the commands use. Its own types would clash with Jest's and Vitest's here. */
export interface CypressGlobals {
  readonly Cypress: {
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Cypress types each command by its name
    readonly Commands: { add(name: string, command: (...parameters: any[]) => any): void }
    config(key: 'requestTimeout' | 'responseTimeout'): number
    log(options: { name: string; displayName: string; message: string; consoleProps?: () => object }): unknown
  }
  readonly cy: {
    wrap<Subject>(subject: Subject, options: { log: boolean }): Chain<Subject>
    get(alias: string, options: { log: boolean }): Chain
    request(options: {
      method: string
      url: string
      headers: object
      body?: object
      failOnStatusCode: boolean
      log: boolean
    }): Chain<{ status: number; body: unknown }>
  }
  before(hook: () => void): void
  afterEach(hook: () => void): void
}
