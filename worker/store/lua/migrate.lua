#!lua flags=allow-oom
-- Bring the keys at a SCAN `cursor` from format 1 or 2 to format 3. Returns the next cursor,
-- whether this pass has `changed` anything, and the batches for migration.py to describe. Returns
-- nothing when the migration is over.
--
-- The first step raises the format, which shuts older releases out, and other scripts wait until
-- the last. A step is atomic, and each key shows by itself how far it has come. A cursor means
-- nothing to a server that has restarted, so it is never stored, and only a pass that finds nothing
-- to do ends the migration. Bulk stays where it is, for the archiver to move.

local KEYS_AT_ONCE = 200
local LANES = { high = 3, normal = 6, low = 9 }

-- From format 1 to 2. A key that has `bytes` is done.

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

-- From format 2 to 3. A value that is sealed is done.

local function seal_field(hash, field, prepare)
  local value = redis.pcall('HGET', hash, field)
  if type(value) ~= 'string' or is_sealed(value) then return end
  call('HSET', hash, field, sealed(prepare and prepare(value) or value))
  return true
end

-- As worker/store/results.py lays the figures out.
local function seal_job(id)
  local hash = keys.job(id)
  local function with_checksums(figures)
    local details, answer, blob = unpack(call('HMGET', hash, 'details', 'answer', 'blob'))
    if blob then return ('-'):rep(16) .. figures end
    return checksum(details or '') .. checksum(answer or '') .. figures
  end
  local had_figures = seal_field(hash, 'figures', with_checksums)
  return seal_field(hash, 'request') or had_figures
end

-- Format 1 has a summary as an object, and format 2 left it so.
local function as_list(summary)
  local readable, old = pcall(cjson.decode, summary)
  if not (readable and type(old) == 'table' and old.kind) then return summary end
  return cjson.encode({ old.kind, old.variables, old.clauses, unpack(old.warnings or {}) })
end

local function seal_problem(name)
  return seal_field(keys.input(name:match('(.*):(.*)')), 'summary', as_list)
end

local undescribed = {}

local function note_batch(id)
  if not load(keys.batch(id)) or call('HEXISTS', keys.batch(id), 'remarks') == 1 then return end
  undescribed[#undescribed + 1] = id
  return true
end

if (tonumber(call('GET', keys.format)) or FORMAT) < FORMAT then
  call('MSET', keys.format, FORMAT, keys.migration, 'unfinished')
  call('UNLINK', key('frontier'), key('waiting', 0))
  for _, lane in pairs(LANES) do call('UNLINK', key('waiting', lane)) end
end
if call('EXISTS', keys.migration) == 0 then return end

local steps = {
  job = { migrate_job, seal_job },
  problem = { migrate_problem, seal_problem },
  batch = { migrate_batch, note_batch },
}
local cursor, found = unpack(call('SCAN', args.cursor, 'MATCH', key('*'), 'COUNT', KEYS_AT_ONCE))
local changed = args.changed
for _, each in ipairs(found) do
  local kind, name = each:match('^innsat:(%a+):(.*)')
  for _, step in ipairs(steps[kind] or {}) do changed = step(name) or changed end
end
if cursor ~= '0' or changed then
  return named({ cursor = cursor, changed = changed and cursor ~= '0', undescribed = undescribed })
end
call('DEL', keys.migration)
