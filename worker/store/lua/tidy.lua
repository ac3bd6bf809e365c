#!lua flags=allow-oom
-- Put right what a crash left behind, and remove what has expired. Returns whether more is to do.

local AT_ONCE = 200 -- Bounds how long the server is kept busy.
local GRACE = 2000 -- For a worker to reconnect.

local more = false
local function due(schedule, time, from)
  local found = call('ZRANGEBYSCORE', schedule, from or '-inf', time, 'LIMIT', 0, AT_ONCE)
  more = more or #found == AT_ONCE
  return ipairs(found)
end

-- After a gap in the tidying the server itself may have been away, and no worker could renew.
local last, since = unpack(call('HMGET', keys.swept, 'last', 'since'))
if not last or now - last > math.max(GRACE, args.lease / 2) then since = now end
call('HSET', keys.swept, 'last', now, 'since', since)

if now - since >= GRACE then
  for _, name in due(keys.leases, now) do
    local id, number = name:match('(.+)/(%d+)')
    local job = load_listed(id)
    if job and job.shards[tonumber(number)].holder then
      lose(job, tonumber(number), 'its worker stopped responding')
      save_job(job)
    end
    call('ZREM', keys.leases, name)
  end
  for _, name in due(keys.loose_blobs, now, CONDEMNED + 1) do drop_blob(name) end
end

for _, id in due(keys.expiry, now) do
  local job = load_listed(id)
  local undelivered = job and job.webhook and job.webhook.state == 'pending'
  if undelivered or job and job.batch and not batch_has_ended(job.batch) then
    keep_until(job, now + args.retention)
    save_job(job)
  elseif job then
    remove(job)
  end
end

for _, name in due(keys.input_expiry, now) do drop_input(split_input_name(name)) end

wake_slots() -- In case a message was lost.
return more
