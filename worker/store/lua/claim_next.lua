#!lua flags=allow-oom
-- Lease the shard whose turn it is to `holder`. A holder that asks again is given the same shard.

local function next_job()
  while true do
    local entry = next_in_line()
    if not entry then return end
    local job = load_listed(entry.id, entry)
    if job and next_shard(job) then return job end
    leave_lines(entry)
  end
end

local job, number = load_held(call('HGET', keys.holders, args.holder))
if not job then
  call('HDEL', keys.holders, args.holder)
  job = next_job()
  number = job and next_shard(job)
  if not number then return end

  local shard = job.shards[number]
  shard.lane, shard.holder, shard.attempts = nil, args.holder, shard.attempts + 1
  call('HSET', keys.holders, args.holder, job.id)
  call('SADD', keys.running(job.owner), shard_name(job, number))
  take_turn(job.owner)
end
call('ZADD', keys.leases, now + args.lease, shard_name(job, number))

if job.state == 'queued' then
  if not job.started then observe('queue', now - job.created) end
  job.started = now
  move(job, 'running')
  announce('change', job.id)
end
save_job(job)
wake_slots()
return named({
  job = packed_job(job.id, 'figures'), opening = input_from(job.owner, job.problem, 0),
  shard = number - 1, elapsed = now - job.started, rows = rows_of(job, 'trace'),
})
