-- Who has stored how much, and whether there is room for more.

local RECORD_BYTES = 1000 -- What an owner is charged for a record and its places in the listings.
local FULL = 0.9 -- Of maxmemory.

local function usage_of(owner) return tonumber(call('HGET', keys.usage, owner)) or 0 end

local function charge(owner, bytes)
  if bytes == 0 then return end -- Redis would refuse a negative zero.
  if call('HINCRBY', keys.usage, owner, digits(bytes)) <= 0 then call('HDEL', keys.usage, owner) end
end

local LEDGER_FIELDS = { 'owner', 'problem', 'algorithm', 'bytes', 'batch', 'parameters' }

local function charge_job(job, bytes)
  job.bytes = (job.bytes or 0) + bytes
  charge(job.owner, bytes)
  local entry = {}
  for i, field in ipairs(LEDGER_FIELDS) do entry[i] = job[field] end
  call('HSET', keys.ledger, job.id, cjson.encode(entry))
end

-- As much of a job's record as the ledger holds.
local function from_ledger(id)
  local entry = call('HGET', keys.ledger, id)
  if not entry then return end
  local job = { id = id }
  for i, value in ipairs(cjson.decode(entry)) do
    if value ~= cjson.null then job[LEDGER_FIELDS[i]] = value end
  end
  return job
end

-- New work is refused before the server is quite full, so that accepted work can still be done.
local function has_memory()
  local memory = redis.pcall('INFO', 'memory')
  if type(memory) ~= 'string' then return true end -- Some hosts do not allow INFO.
  local used, most = memory:match('used_memory:(%d+)'), tonumber(memory:match('maxmemory:(%d+)'))
  for _, argument in ipairs(ARGV) do used = used + #argument end
  if not most or most == 0 or used < most * FULL then return true end
  refuse('Full', 'The job store is full. Try again later, or delete old jobs.')
end

local function within_quota(owner, bytes)
  local most = args.max_bytes
  if not most or bytes == 0 or usage_of(owner) + bytes <= most then return true end
  local message = 'This key may store %.0f bytes (INNSAT_MAX_STORE_BYTES_PER_KEY), and has %.0f:'
    .. ' there is no room for %.0f more. Delete jobs, batches or problems that you no longer need.'
  refuse('QuotaExceeded', message:format(most, usage_of(owner), bytes))
end
