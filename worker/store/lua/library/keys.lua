-- Every key, and the frame round every script. sources.py puts this folder ahead of each one.

local FORMAT = 3
local STATES = { 'queued', 'running', 'done', 'cancelled', 'failed' }

local function key(...) return 'innsat:' .. table.concat({ ... }, ':') end

local keys = {
  messages = 'innsat', -- Celery's queue, as named in worker/queue.py.
  format = key('format'),
  migration = key('migration'), -- Set while a migration is unfinished.
  news = key('news'), -- A channel.
  order = key('order'), -- The last position given out in a listing.
  counters = key('counters'),
  swept = key('swept'), -- When tidy last ran, and since when it has run without a gap.
  usage = key('usage'), -- Each owner's stored bytes.
  ledger = key('ledger'), -- For each job, what it takes to clear it away without its record.
  holders = key('holders'), -- The job that each holder of a lease is running.
  served = key('served'), -- When each owner was last given a slot.
  leaving = key('leaving'), -- Extra shards that have been told to make way.
  blob_store = key('blob-store'), -- Its URL, and the prefix of this store's blobs.
  blobs = key('blobs'), -- Adopted blobs, sorted by name.
  -- Sorted by time:
  turns = key('turns'), -- Owners who wait for a slot, by when they were last given one.
  queued = key('queued'), -- Jobs, by creation.
  leases = key('leases'), -- Running shards, by the end of their lease.
  expiry = key('expiry'), -- Ended jobs, by when they go.
  input_expiry = key('input-expiry'), -- Inputs that no job refers to, likewise.
  deliveries = key('deliveries'), -- Ended jobs, by when their webhook is due.
  workers = key('workers'), -- Workers, by when they count as gone.
  loose_blobs = key('loose-blobs'), -- Blobs that no record names, by when they may be deleted.
  unarchived = key('unarchived'), -- Jobs and inputs with bulk in Redis, by when to move it.
}
-- An owner's jobs that wait for a slot, in the line 'first' or 'extra'. See turns.lua.
function keys.line(owner, line) return key('line', owner, line) end
function keys.running(owner) return key('running', owner) end -- A set of shards.
-- Hashes. A job has its `record`, `request` and `figures`, then `details` and `answer` or a `blob`.
function keys.job(id) return key('job', id) end
function keys.batch(id) return key('batch', id) end
function keys.input(owner, id) return key('problem', owner, id) end
function keys.damaged(id) return key('damaged', id) end -- A job's hash that was set aside.
-- The chunks of an input that is on its way in, and the set of such keys for one upload.
function keys.staged(upload, input) return key('staged', upload, input) end
function keys.upload(id) return key('upload', id) end
function keys.streams(id) return key('streams', id) end
function keys.cubes(id) return key('cubes', id) end -- A list. See worker/store/cubes.py.
function keys.idempotency(owner, digest) return key('idempotency', owner, digest) end
-- Listings, sorted by position.
function keys.owned_jobs(owner, state) return key('owned-jobs', owner, state) end
function keys.batch_jobs(batch, state) return key('batch-jobs', batch, state) end
function keys.owned_batches(owner) return key('owned-batches', owner) end
function keys.owned_problems(owner) return key('owned-problems', owner) end

local call = redis.call
local args = cjson.decode(ARGV[1])

-- Milliseconds on the server's clock, so that no two machines need to agree on the time.
local clock = call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- What scripts.py does once the script has run: log the changes, or raise.
local effects = { changes = {} }

-- cjson and `..` keep only 14 digits of a number.
local function digits(number) return ('%.0f'):format(number) end

-- A reply whose parts have names, which scripts.py makes a dict of. A part that is nil is left out.
local function named(parts)
  local reply = { '\0named' }
  for name, value in pairs(parts) do
    reply[#reply + 1] = name
    reply[#reply + 1] = value
  end
  return reply
end

local function refuse(error, message)
  effects.refusal = { error = error, message = message }
end

local function not_found(what)
  refuse('NotFound', 'There is no such ' .. what .. '. It may have expired, or been deleted.')
end

local function run(script)
  local format, migration = unpack(call('MGET', keys.format, keys.migration))
  local stored = tonumber(format) or FORMAT
  local reply
  if stored > FORMAT then
    local message = 'The stored jobs are in format %d, and this release reads up to %d'
    refuse('NewerFormat', message:format(stored, FORMAT) .. ': upgrade innsat.')
  elseif (stored < FORMAT or migration) and not args.migrating then
    refuse('OlderFormat', 'The stored jobs are being brought to a new format. Try again shortly.')
  elseif not redis.acl_check_cmd('PUBLISH', keys.news, '') then
    -- A new ACL user has no channels, and a script that fails halfway is not rolled back.
    refuse('Unavailable', "The job store's user may not publish. Add &innsat:* to its ACL.")
  elseif not redis.acl_check_cmd('LPUSH', keys.messages, '') then
    refuse('Unavailable', "The job store's ACL lacks the queue's keys. Add ~innsat* to it.")
  else
    reply = script()
  end
  return { reply or false, cjson.encode(effects) }
end
