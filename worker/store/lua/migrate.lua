#!lua flags=allow-oom
-- Bring the keys at a SCAN `cursor` from format 1 to format 2. Returns the next cursor, and
-- whether this pass has `changed` anything, or else nothing when the migration is over.
--
-- The first step raises the format, which shuts older releases out, and other scripts wait until
-- the last. A step is atomic, and a key that has `bytes` is done. A cursor means nothing to a
-- server that has restarted, so it is never stored, and only a pass that finds nothing to do ends
-- the migration. Bulk stays where it is, for the archiver to move.

local KEYS_AT_ONCE = 200
local LANES = { high = 3, normal = 6, low = 9 }

local function migrate_trace(job)
  local old = key('trace', job.id)
  local chunks = call('ZRANGE', old, 0, -1, 'WITHSCORES')
  for i = 1, #chunks, 2 do
    append(job, job.traced or 1, 'trace', chunks[i + 1] - rows_of(job, 'trace'), chunks[i])
  end
  job.rows, job.traced = nil, nil
  call('UNLINK', old)
end

local function migrate_job(id)
  local job, hash = load(keys.job(id)), keys.job(id)
  if not job or job.bytes then return end
  local request = call('HGET', hash, 'request') or ''
  job.streams = {}
  job.result_bytes = call('HSTRLEN', hash, 'figures') + call('HSTRLEN', hash, 'answer')
  charge_job(job, RECORD_BYTES + #request + job.result_bytes)
  migrate_trace(job)
  if job.batch then
    tally(job, job.state, 1)
    local totals = job.state == 'done' and job.totals or {}
    for name, value in pairs(totals) do tally(job, name, value) end
  end
  if job.finished then
    close_streams(job)
  else
    job.lane = LANES[request:match('.*"priority":"(%a+)"')] or LANES.normal
  end
  for number, shard in ipairs(job.shards) do
    if shard.holder then call('SADD', keys.running(job.owner), shard_name(job, number)) end
  end
  save_job(job)
  return true
end

local function migrate_problem(name)
  local owner, id = name:match('(.*):(.*)')
  local input = keys.input(owner, id)
  local summary, chunks, done = unpack(call('HMGET', input, 'summary', 'chunks', 'bytes'))
  if done or not chunks then return end
  local bytes = 0
  for position = 0, chunks - 1 do bytes = bytes + call('HSTRLEN', input, position) end
  call('PERSIST', input)
  enter_input(owner, id, { summary = summary, bytes = bytes })
  refer_to_input(owner, id, 0)
  return true
end

local function migrate_batch(id)
  local batch = load(keys.batch(id))
  if not batch or batch.bytes then return end
  batch.bytes = RECORD_BYTES + call('HSTRLEN', keys.batch(id), 'refused')
  charge(batch.owner, batch.bytes)
  save_batch(batch)
  return true
end

if (tonumber(call('GET', keys.format)) or FORMAT) < FORMAT then
  call('MSET', keys.format, FORMAT, keys.migration, 'unfinished')
  call('UNLINK', key('frontier'), key('waiting', 0))
  for _, lane in pairs(LANES) do call('UNLINK', key('waiting', lane)) end
end
if call('EXISTS', keys.migration) == 0 then return end

local steps = { job = migrate_job, problem = migrate_problem, batch = migrate_batch }
local cursor, found = unpack(call('SCAN', args.cursor, 'MATCH', key('*'), 'COUNT', KEYS_AT_ONCE))
local changed = args.changed
for _, each in ipairs(found) do
  local kind, name = each:match('^innsat:(%a+):(.*)')
  changed = steps[kind] and steps[kind](name) or changed
end
if cursor ~= '0' then return { cursor, changed } end
if changed then return { cursor, false } end
call('DEL', keys.migration)
