-- Read and write jobs, batches, listings and counters.

local BOUNDS = { 1, 5, 25, 100, 500, 2500, 10000, 60000, 300000, 3600000 } -- Of histograms, in ms.

-- Nothing, where the record is missing or garbled.
local function load(record_key)
  local readable, record = pcall(cjson.decode, redis.pcall('HGET', record_key, 'record'))
  if not (readable and type(record) == 'table' and record.id and record.owner) then return end
  if record.totals or type(record.shards) == 'table' then return record end
end

-- As worker/store/checksums.py has them. Only a migration makes any here.
local function checksum(value) return redis.sha1hex(value):sub(1, 8) end
local function is_sealed(value) return value:sub(1, 1) == '#' end
local function sealed(value)
  return is_sealed(value) and value or '#' .. checksum(value) .. value
end

-- Another owner's record is as absent as one that never was.
local function load_own(kind, id)
  local record = load(keys[kind](id))
  if record and record.owner == args.owner then return record end
  not_found(kind)
end

local function save_batch(batch)
  call('HSET', keys.batch(batch.id), 'record', cjson.encode(batch))
end

local JOB_FIELDS = { 'record', 'request', 'figures', 'blob', 'details', 'answer' }
local FIELDS_UP_TO = { figures = 3, details = 5, answer = 6 }

-- What worker/store/reader.py makes a job of, with its result as far as the part named `last`.
local function packed_job(id, last)
  local values = redis.pcall('HMGET', keys.job(id), unpack(JOB_FIELDS, 1, FIELDS_UP_TO[last]))
  local packed = { id = id }
  for i, value in ipairs(values) do packed[JOB_FIELDS[i]] = value end
  return named(packed)
end

local function shard_with(job, field, value)
  for number, shard in ipairs(job.shards) do
    if shard[field] and (value == nil or shard[field] == value) then return number end
  end
end

local function shard_name(job, number) return job.id .. '/' .. number end

-- The job that `args.holder` has a lease on, and the number of its shard.
local function load_held(id)
  local job = id and load(keys.job(id))
  local number = job and shard_with(job, 'holder', args.holder)
  if number then return job, number end
end

local function count_batch(id, states)
  local sizes, total = {}, 0
  for _, state in ipairs(states) do
    sizes[state] = call('ZCARD', keys.batch_jobs(id, state))
    total = total + sizes[state]
  end
  return total, sizes
end

local function batch_has_ended(id) return count_batch(id, { 'queued', 'running' }) == 0 end

-- Add to a figure that a batch keeps for each algorithm.
local function tally(job, figure, amount)
  local batch = keys.batch(job.batch)
  if job.algorithm and redis.pcall('HEXISTS', batch, 'record') == 1 then
    call('HINCRBYFLOAT', batch, job.algorithm .. ' ' .. figure, amount)
  end
end

-- In the order of submission.
local function jobs_of_batch(id)
  local listings = {}
  for i, state in ipairs(STATES) do listings[i] = keys.batch_jobs(id, state) end
  return call('ZUNION', #listings, unpack(listings))
end

-- What worker/store/batches.py makes a batch of.
local function packed_batch(id)
  local _, sizes = count_batch(id, STATES)
  local hash = keys.batch(id)
  local record, description = unpack(call('HMGET', hash, 'record', 'description'))
  local tallies = {}
  for _, field in ipairs(call('HKEYS', hash)) do
    if field:find(' ') then tallies[field] = call('HGET', hash, field) end
  end
  return named({
    record = record, sizes = named(sizes), description = description, tallies = named(tallies),
  })
end

-- Take `amount` positions in the listings, and return the one before them. Positions follow the
-- clock, so that a cursor tells nothing of how many jobs others have.
local function take_positions(amount)
  local last = math.max(now * 1000, tonumber(call('GET', keys.order)) or 0)
  call('SET', keys.order, digits(last + amount))
  return last
end

-- The newest `limit` ids of several listings, and the cursor to those behind them.
local function newest(listings, before, limit)
  local entries, ids = {}, {}
  for _, listing in ipairs(listings) do
    local found =
      call('ZREVRANGEBYSCORE', listing, before, '-inf', 'WITHSCORES', 'LIMIT', 0, limit + 1)
    for i = 1, #found, 2 do entries[#entries + 1] = { found[i], tonumber(found[i + 1]) } end
  end
  table.sort(entries, function(a, b) return a[2] > b[2] end)
  for i = 1, math.min(limit, #entries) do ids[i] = entries[i][1] end
  return ids, #entries > limit and entries[limit][2]
end

local function announce(event, subject) call('PUBLISH', keys.news, event .. ' ' .. subject) end

local function count(amount, ...)
  call('HINCRBY', keys.counters, table.concat({ ... }, ' '), amount)
end

local function observe(histogram, milliseconds)
  local bucket = 1
  while BOUNDS[bucket] and milliseconds > BOUNDS[bucket] do bucket = bucket + 1 end
  count(1, histogram, bucket)
  count(math.max(milliseconds, 0), histogram, 'sum')
end

-- The fingerprint and the id that are kept under an idempotency key, while that id has a record.
local function earlier_request(owner, digest)
  local earlier = digest and call('GET', keys.idempotency(owner, digest))
  local fingerprint, id = (earlier or ''):match('(%S+) (%S+)')
  if id and (load(keys.job(id)) or load(keys.batch(id))) then return fingerprint, id end
end
