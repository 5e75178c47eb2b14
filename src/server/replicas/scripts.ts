import { FORMAT_VERSION } from './address.ts'

/** Every script gets these keys, in this order, under these names. */
const KEY_NAMES = ['state', 'config', 'changes', 'replicas', 'uses', 'scenarios', 'order', 'entries', 'sizes']

/** A replica that is further behind reads all of `config` again. */
const CHANGES_KEPT = 256

export function keysFor(prefix: string): string[] {
  return [`${prefix}:format`, ...KEY_NAMES.map((name) => `${prefix}:v${FORMAT_VERSION}:${name}`)]
}

/** Only wakes replicas sooner. What has changed, they always read from the keys. */
export function channelFor(prefix: string): string {
  return `${prefix}:v${FORMAT_VERSION}:state`
}

const PRELUDE = `
local format, ${KEY_NAMES.join(', ')} = unpack(KEYS)
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end
local function stateOf(field)
  return tonumber(redis.call('HGET', state, field)) or 0
end
local function dropEntry(id)
  redis.call('HDEL', entries, id)
  redis.call('ZREM', order, id)
  local size = tonumber(redis.call('HGET', sizes, id)) or 0
  redis.call('HDEL', sizes, id)
  return size
end`

const BODIES = {
  /** Renews a replica's lease, notes the revision that it honours, and gives it what has changed since. */
  sync: `
local id, knownEpoch, since, confirmed, lease, spareEpoch = unpack(ARGV)
redis.call('SETNX', format, '${FORMAT_VERSION}')
local version = redis.call('GET', format)
if version ~= '${FORMAT_VERSION}' then return { version } end

local time = now()
if redis.call('HSETNX', state, 'epoch', spareEpoch) == 1 and knownEpoch ~= '' then
  -- The list of replicas was lost too, so this one stands for all whose leases may still run.
  redis.call('HSET', replicas, 'unheard', '-1 ' .. (time + lease))
  redis.call('PUBLISH', state, '')
end
if redis.call('HGET', state, 'epoch') ~= knownEpoch then since, confirmed = -1, -1 end
redis.call('HSET', replicas, id, confirmed .. ' ' .. (time + lease))

local behind = stateOf('revision') - since
local whole = tonumber(since) < 0 or behind < 0 or behind > redis.call('LLEN', changes)
local fields = whole and redis.call('HGETALL', config) or {}
if not whole and behind > 0 then
  for _, names in ipairs(redis.call('LRANGE', changes, -behind, -1)) do
    for _, name in ipairs(cjson.decode(names)) do
      fields[#fields + 1] = name
      fields[#fields + 1] = redis.call('HGET', config, name) or ''
    end
  end
end
return { version, time, redis.call('HGETALL', state), whole and 1 or 0, fields }`,

  /** Makes one revision: clears what is named, and sets fields of `config`. An empty value deletes its field. */
  commit: `
if redis.call('HGET', state, 'epoch') ~= ARGV[1] then return 0 end
local refilling = ARGV[2] == 'refill'
if refilling and redis.call('HEXISTS', state, 'refilled') + redis.call('HEXISTS', config, 'reset') > 0 then return 0 end
local revision = redis.call('HINCRBY', state, 'revision', 1)
if refilling then redis.call('HSET', state, 'refilled', revision) end

for part in string.gmatch(ARGV[3], '%S+') do
  redis.call('HSET', state, 'cleared:' .. part, revision)
  if part == 'scenarios' then redis.call('DEL', scenarios) end
  if part == 'all-uses' then redis.call('DEL', uses) end
  if part == 'uses' then
    for _, key in ipairs(redis.call('HKEYS', uses)) do
      if not string.find(key, '^lasting:') then redis.call('HDEL', uses, key) end
    end
  end
  if part == 'journal' then
    redis.call('UNLINK', order, entries, sizes)
    redis.call('HSET', state, 'bytes', 0, 'dropped', 0, 'journal-cleared-at', now())
  end
end

local names = {}
for index = 4, #ARGV, 2 do
  local name, value = ARGV[index], ARGV[index + 1]
  names[#names + 1] = name
  if value == '' then redis.call('HDEL', config, name)
  else redis.call(refilling and 'HSETNX' or 'HSET', config, name, value) end
  redis.call('HDEL', uses, name)
end
redis.call('RPUSH', changes, cjson.encode(names))
redis.call('LTRIM', changes, -${CHANGES_KEPT}, -1)
redis.call('PUBLISH', state, '')
return revision`,

  /** How many replicas hold a lease, and how many of those have yet to confirm a revision. */
  census: `
local listed, time, live, waitedFor = redis.call('HGETALL', replicas), now(), 0, 0
for index = 1, #listed, 2 do
  local confirmed, leaseEnd = string.match(listed[index + 1], '(%S+) (%S+)')
  if tonumber(leaseEnd) < time then redis.call('HDEL', replicas, listed[index])
  else
    if listed[index] ~= 'unheard' then live = live + 1 end
    if tonumber(confirmed) < tonumber(ARGV[1]) then waitedFor = waitedFor + 1 end
  end
end
return { live, waitedFor }`,

  leave: `return redis.call('HDEL', replicas, ARGV[1])`,

  /**
   * Gives the turn to the first rule that may have it. The verdict on each rule up to that one is a scenario's state,
   * 0 for used up, or the use's number. A state comes after "=", so that an empty one differs from none.
   */
  claim: `
local verdicts = {}
for index = 2, #ARGV, 5 do
  local key, limit, scenario, requires, nextState = unpack(ARGV, index, index + 4)
  local current = requires ~= '' and (redis.call('HGET', scenarios, scenario) or ARGV[1])
  if limit ~= '' and (tonumber(redis.call('HGET', uses, key)) or 0) >= tonumber(limit) then
    verdicts[#verdicts + 1] = 0
  elseif current and '=' .. current ~= requires then
    verdicts[#verdicts + 1] = current
  else
    verdicts[#verdicts + 1] = redis.call('HINCRBY', uses, key, 1)
    if nextState ~= '' then redis.call('HSET', scenarios, scenario, string.sub(nextState, 2)) end
    break
  end
end
return verdicts`,

  release: `
if (tonumber(redis.call('HGET', uses, ARGV[1])) or 0) > 0 then redis.call('HINCRBY', uses, ARGV[1], -1) end`,

  setState: `return redis.call('HSET', scenarios, ARGV[1], ARGV[2])`,

  readLedger: `return { redis.call('HGETALL', uses), redis.call('HGETALL', scenarios) }`,

  /** Like `addEntries`, it refuses a batch that was gathered before a clearing which its replica has not seen yet. */
  addHits: `
if math.max(stateOf('cleared:uses'), stateOf('cleared:all-uses')) > tonumber(ARGV[1]) then return 0 end
for index = 2, #ARGV, 2 do redis.call('HINCRBY', uses, ARGV[index], ARGV[index + 1]) end
return 1`,

  addEntries: `
if stateOf('cleared:journal') > tonumber(ARGV[1]) then return 0 end
local maxEntries, maxBytes, dropped, bytes = tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4]), stateOf('bytes')
for index = 5, #ARGV, 5 do
  local id, isUpdate, startedAt, size, text = unpack(ARGV, index, index + 4)
  local earlier = redis.call('HGET', sizes, id)
  if earlier or isUpdate == '0' then
    redis.call('HSET', entries, id, text)
    redis.call('HSET', sizes, id, size)
    redis.call('ZADD', order, startedAt, id)
    bytes = bytes + size - (earlier or 0)
  end
end
local count = redis.call('ZCARD', order)
while count > 0 and (count > maxEntries or bytes > maxBytes) do
  bytes = bytes - dropEntry(redis.call('ZRANGE', order, 0, 0)[1])
  count, dropped = count - 1, dropped + 1
end
redis.call('HSET', state, 'bytes', bytes, 'dropped', stateOf('dropped') + dropped)
return 1`,

  listEntries: `return { stateOf('dropped'), redis.call('ZRANGE', order, 0, -1) }`,

  readEntries: `return redis.call('HMGET', entries, unpack(ARGV))`,

  removeEntries: `
local bytes = stateOf('bytes')
for _, id in ipairs(ARGV) do bytes = bytes - dropEntry(id) end
redis.call('HSET', state, 'bytes', bytes)`,
}

export type ScriptName =
  | 'sync'
  | 'commit'
  | 'census'
  | 'leave'
  | 'claim'
  | 'release'
  | 'setState'
  | 'readLedger'
  | 'addHits'
  | 'addEntries'
  | 'listEntries'
  | 'readEntries'
  | 'removeEntries'

/** All that is ever asked of Redis. Each runs as one step there, which is what makes a claim happen once. */
export const SCRIPTS = /* @__PURE__ */ Object.fromEntries(
  Object.entries(BODIES satisfies Record<ScriptName, string>).map(([name, body]) => [name, `${PRELUDE}\n${body}`]),
) as Readonly<Record<ScriptName, string>>

/** Redis lists a hash as names and values in turn. */
export function mapOfPairs(flat: readonly string[]): Map<string, string> {
  const map = new Map<string, string>()
  for (let index = 0; index < flat.length; index += 2) map.set(flat[index] as string, flat[index + 1] as string)
  return map
}
