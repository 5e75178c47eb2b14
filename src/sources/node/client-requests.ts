import type { Agent, AgentOptions, ClientRequest, ClientRequestArgs, RequestOptions } from 'node:http'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { queueTask } from '../../engine/transport/dom-events.ts'
import { applyAll, patch, type Undo } from '../../engine/runtime/patch.ts'
import { builtin } from './builtins.ts'
import type { Caller, Connection } from './connection.ts'
import { decideByHead, isOpenEndedUpgrade } from './open-ended-upgrades.ts'
import type { RealServer } from './real-server.ts'
import { type Endpoint, originOf, type Switchboard } from './switchboard.ts'
import { DIRECT, direct, isSentDirectly } from './upstream.ts'

type Options = ClientRequestArgs & { servername?: string; socket?: Duplex }

/** Node asks no more of an agent than `addRequest`. */
interface AgentLike extends Partial<Pick<Agent, 'maxSockets' | 'maxFreeSockets' | 'maxTotalSockets'>> {
  readonly keepAlive?: boolean
  readonly scheduling?: AgentOptions['scheduling']
  readonly options?: AgentOptions
  addRequest(request: ClientRequest, options: Options): void
}

type Pool = Agent & AgentLike

/** How long an idle connection is kept when its agent sets no limit, so that forgotten agents can be collected. */
const IDLE_MS = 30_000

/**
 * Catches every `ClientRequest`, however `node:http` was imported and whatever its agent is: the constructor
 * assigns `this.agent` and then calls its `addRequest`, so a setter on the prototype can step in between.
 *
 * The request then goes to a twin of its agent, whose sockets are in memory. The client's own agent is used by
 * passthroughs alone. So its pool never holds a socket of ours, and a proxy is never dialled for a mock.
 */
export function interceptClientRequests(board: Switchboard): Undo {
  const { ClientRequest, Agent } = builtin('http')
  const twins = new WeakMap<object, Pool>()
  const standIns = new WeakMap<object, object>()
  const agentless = {}
  let passingThrough = false

  function addRequest(request: ClientRequest, agent: AgentLike | undefined, options: Options): void {
    Object.assign(request, { agent })
    const ours = isSentDirectly(options) || passingThrough
    if (ours) Object.defineProperty(request, DIRECT, { value: true })
    const leaveAlone = (): void => (agent ? agent.addRequest(request, options) : connectWithoutAgent(request, options))
    if (ours || !carriesHttp(board, request, options)) return leaveAlone()
    const caller = board.caller()
    if (!isOpenEndedUpgrade(request)) return divert(request, agent, options, caller)
    decideByHead(request, originOf(endpointOf(destinationOf(request, options))), caller.decide)
      .then((outcome) =>
        outcome.type === 'passthrough'
          ? leaveAlone()
          : divert(request, agent, options, { ...caller, decide: () => outcome }),
      )
      .catch((error: unknown) => request.emit('error', error))
  }

  function divert(request: ClientRequest, agent: AgentLike | undefined, options: Options, caller: Caller): void {
    const server = realServerOf(request, agent, options, (send) => {
      // An agent may make requests of its own, such as the CONNECT to its proxy.
      passingThrough = true
      try {
        return send()
      } finally {
        passingThrough = false
      }
    })
    request.prependOnceListener('socket', (socket) =>
      board.connectionOf(socket)?.expect({ ...caller, method: request.method, clientRequest: request, server }),
    )
    // Node would have closed a socket that the caller supplied, along with the request.
    if (options.socket) request.once('socket', (socket) => socket.once('close', () => options.socket?.destroy()))
    let twin = twins.get(agent ?? agentless)
    if (!twin) twins.set(agent ?? agentless, (twin = createTwin(board, agent)))
    // An agent's limits may be changed at any time.
    twin.maxSockets = agent?.maxSockets ?? Infinity
    twin.maxFreeSockets = agent?.maxFreeSockets ?? twin.maxFreeSockets
    twin.maxTotalSockets = agent?.maxTotalSockets ?? Infinity
    twin.addRequest(request, destinationOf(request, options))
  }

  function createStandIn(agent: AgentLike | undefined): object {
    const intercept = (request: ClientRequest, options: Options): void => addRequest(request, agent, options)
    const standIn = new Proxy(agent ?? agentless, {
      get: (target, key): unknown => (key === 'addRequest' ? intercept : Reflect.get(target, key)),
    })
    standIns.set(agent ?? agentless, standIn)
    return standIn
  }

  const previous = Object.getOwnPropertyDescriptor(ClientRequest.prototype, 'agent')
  let attached = true
  function set(this: ClientRequest, agent: AgentLike | undefined): void {
    const value = attached ? (standIns.get(agent ?? agentless) ?? createStandIn(agent)) : agent
    Object.defineProperty(this, 'agent', { value, writable: true, enumerable: true, configurable: true })
  }
  const topmost = (): unknown => Object.getOwnPropertyDescriptor(ClientRequest.prototype, 'agent')?.set
  board.isActive = () => !board.closed && topmost() === (attached ? set : undefined)

  const { destroy } = Agent.prototype
  return applyAll([
    () => {
      Object.defineProperty(ClientRequest.prototype, 'agent', { set, configurable: true })
      return () => {
        attached = false
        if (topmost() !== set) return
        if (previous) Object.defineProperty(ClientRequest.prototype, 'agent', previous)
        else Reflect.deleteProperty(ClientRequest.prototype, 'agent')
      }
    },
    () =>
      patch(Agent.prototype, 'destroy', function (this: Agent): void {
        twins.get(this)?.destroy()
        destroy.call(this)
      }),
  ])
}

/** All that a twin needs of a request's options. An agent copies what it is given, for each request. */
function destinationOf({ protocol }: ClientRequest, options: Options): Options {
  const { host, port, socketPath, localAddress, family, servername, timeout } = options
  return { protocol, host, port, socketPath, localAddress, family, servername, timeout }
}

/** A tunnel for some other protocol is left alone, and so is a host that no URL can name. */
function carriesHttp(board: Switchboard, request: ClientRequest, options: Options): boolean {
  if (!options.socketPath && !hasUrl(options)) return false
  return request.method !== 'CONNECT' || board.isHttpTarget(request.path)
}

function endpointOf(options: Options): Endpoint {
  return {
    host: options.socketPath && !hasUrl(options) ? 'localhost' : (options.host as string),
    port: Number(options.port),
    tls: options.protocol === 'https:' ? { servername: options.servername } : undefined,
  }
}

/** Most requests go where the last one went. */
let lastValidOrigin: string | undefined

function hasUrl({ host, port }: Options): boolean {
  const origin = originOf({ host: host as string, port: Number(port) })
  if (origin !== lastValidOrigin && !builtin('url').URL.canParse(origin)) return false
  lastValidOrigin = origin
  return true
}

/** What Node does for a request that has `createConnection` and no agent. */
function connectWithoutAgent(request: ClientRequest, options: Options): void {
  let settled = false
  const onCreate = (error: unknown, socket?: Duplex): void => {
    if (settled) return
    settled = true
    if (error) queueTask(() => request.emit('error', error))
    else request.onSocket(socket as Socket)
  }
  try {
    const socket = options.createConnection?.({ ...options, path: options.socketPath }, onCreate)
    if (socket) onCreate(null, socket)
  } catch (error) {
    onCreate(error)
  }
}

function realServerOf(
  request: ClientRequest,
  agent: AgentLike | undefined,
  options: Options,
  unobserved: (send: () => ClientRequest) => ClientRequest,
): RealServer {
  const requestOptions = (): RequestOptions => {
    const { headers: _headers, auth: _auth, method: _method, path: _path, ...kept } = options
    return direct({ ...kept, agent: agent as Agent | undefined })
  }
  return {
    requestOptions,
    request(overrides) {
      // Some proxy agents tell HTTPS from HTTP by finding `https.request` on the stack.
      const client = builtin(request.protocol === 'https:' ? 'https' : 'http')
      const sent = unobserved(() => client.request({ ...requestOptions(), ...overrides }))
      // Some agents end a request that times out, unless its owner listens for that.
      if (request.listenerCount('timeout') > 0) sent.on('timeout', () => {})
      return sent.on('proxyConnect', (answer) => request.emit('proxyConnect', answer))
    },
  }
}

/** Node's agent only reports a timeout. agentkeepalive also ends the request, unless its owner listens for that. */
function endLikeAgentKeepAlive(socket: Socket): void {
  const request = (socket as { _httpMessage?: ClientRequest | null })._httpMessage
  if (request?.listenerCount('timeout') !== 0) return
  socket.destroy(Object.assign(new Error('Socket timeout'), { code: 'ERR_SOCKET_TIMEOUT', timeout: socket.timeout }))
}

function createTwin(board: Switchboard, agent: AgentLike | undefined): Pool {
  const { Agent } = builtin('http')
  const timeout = agent?.options?.timeout
  const twin = new Agent({
    keepAlive: agent?.keepAlive,
    scheduling: agent?.scheduling,
    ...(timeout ? { timeout } : {}),
  }) as Pool
  const connectionOf = (socket: Socket): Connection => board.connectionOf(socket) as Connection
  let lastName = ''
  return Object.assign(twin, {
    getName(options: Options): string {
      const name = `${options.protocol}${Agent.prototype.getName.call(twin, options)}`
      // The agent uses it as a key many times for each request, and V8 finds a string that it has seen far sooner.
      return name === lastName ? lastName : (lastName = name)
    },
    createConnection(options: Options): Socket {
      const endpoint = endpointOf(options)
      const connection = board.connect(endpoint, { origin: originOf(endpoint) })
      const { client } = connection
      connection.users = 1
      if (agent && 'timeoutSocketCount' in agent) client.on('timeout', () => endLikeAgentKeepAlive(client))
      return options.timeout ? client.setTimeout(options.timeout) : client
    },
    keepSocketAlive(socket: Socket): boolean {
      connectionOf(socket).users = 0
      socket.setTimeout(timeout || IDLE_MS)
      return !board.closed
    },
    reuseSocket(socket: Socket, request: ClientRequest): void {
      connectionOf(socket).users = 1
      Agent.prototype.reuseSocket.call(twin, socket, request)
      if (!timeout) socket.setTimeout(0)
    },
  })
}
