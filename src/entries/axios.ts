import { AxiosMock } from '../dialects/axios/mock-adapter.ts'
import type * as Types from '../dialects/axios/types.ts'
import type { AxiosClient } from '../engine/transport/axios.ts'
import { createAxiosAdapter } from '../sources/axios/axios-source.ts'

class AxiosMockAdapter extends AxiosMock {
  static readonly default = AxiosMockAdapter

  constructor(client: AxiosClient, options?: Types.MockAdapterOptions) {
    super(createAxiosAdapter, client, options)
  }
}

/** Mocks one axios instance and no other: `new MockAdapter(instance).onGet('/users').reply(200, [])`. */
const MockAdapter: Types.MockAdapterClass = AxiosMockAdapter as unknown as Types.MockAdapterClass
type MockAdapter = Types.MockAdapter

// eslint-disable-next-line @typescript-eslint/no-namespace -- suites name this type as `MockAdapter.RequestHandler`
declare namespace MockAdapter {
  export type RequestHandler = Types.RequestHandler<Types.MockAdapter>
}

export default MockAdapter
export type RequestHandler = MockAdapter.RequestHandler
