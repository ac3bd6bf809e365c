-- The life of a job. A job has one or more shards, and each is waiting (it has a `lane`),
-- running (it has a `holder`) or over. Beside its times and its state, a job's record holds:
--   stop     why it is stopping, from the moment that is known
--   score    the best that any engine has claimed, for `progress`
--   checked  the score of the stored result; `totals` is what that result adds to its batch
--   winner   the shard that found that result; `detailed` says whether it has large fields
--   bytes    what its owner is charged, of which `result_bytes` are for the result
--   place    where it stands in line (turns.lua); `lane` is that of its priority

local FIRST_LANE = 0 -- For a shard whose worker was lost.

local function save_job(job)
  line_up(job)
  call('HSET', keys.job(job.id), 'record', cjson.encode(job))
end

-- Enter a job in the listings and the counts of its state or, with a change of -1, take it out.
local function index(job, change)
  local function enter(listing, score)
    if change > 0 then call('ZADD', listing, score, job.id) else call('ZREM', listing, job.id) end
  end
  enter(keys.owned_jobs(job.owner, job.state), job.order)
  if job.state == 'queued' then enter(keys.queued, job.created) end
  count(change, 'stored', job.state, job.algorithm)
  if not job.batch then return end
  enter(keys.batch_jobs(job.batch, job.state), job.order)
  tally(job, job.state, change)
  local batch = job.state == 'done' and job.totals and load(keys.batch(job.batch))
  if batch then
    for name, value in pairs(job.totals) do
      batch.totals[name] = batch.totals[name] + change * value
      tally(job, name, change * value)
    end
    save_batch(batch)
  end
end

local function log(job, state, reason)
  local attempt = 0
  for _, shard in ipairs(job.shards) do attempt = math.max(attempt, shard.attempts) end
  table.insert(effects.changes, {
    job = job.id, state = state, attempt = attempt, algorithm = job.algorithm,
    batch = job.batch, reason = reason,
  })
end

local function move(job, state, reason)
  if job.state then index(job, -1) end
  job.state = state
  index(job, 1)
  log(job, state, reason)
end

local function end_lease(owner, name)
  call('ZREM', keys.leases, name)
  call('SREM', keys.running(owner), name)
  call('SREM', keys.leaving, name)
end

-- The time tells an entry from one that had the same place before a failover.
local function cube_entry(event) return digits(now) .. ' ' .. event end

-- Take a shard off its lane, off its worker and off its cubes.
local function release(job, number)
  local shard = job.shards[number]
  if shard.holder then
    end_lease(job.owner, shard_name(job, number))
    call('HDEL', keys.holders, shard.holder)
    call('RPUSHX', keys.cubes(job.id), cube_entry(cjson.encode({ 'Leave', number - 1 })))
  end
  shard.lane, shard.holder, shard.leaving = nil, nil, nil
end

local function keep_until(job, time)
  job.expires = time
  call('ZADD', keys.expiry, time, job.id)
end

local function close(job)
  for number in ipairs(job.shards) do release(job, number) end
  call('UNLINK', keys.cubes(job.id))
  count(-1, 'unfinished')
  announce('end', job.id)
end

local function finish(job, state, error)
  job.finished, job.error = now, error
  if state == 'done' then job.fraction = 1 end
  if state == 'failed' then job.stop = nil end
  job.score = job.checked or job.score
  -- What only an unfinished job needs would take memory for as long as the job is kept.
  job.checked, job.lane, job.result_bytes = nil, nil, nil
  if job.score then job.score.rank = nil end
  close(job)
  close_streams(job)
  move(job, state, error)
  keep_until(job, now + args.retention)
  count(1, 'ended', state, job.algorithm)
  if job.started then observe('solve', now - job.started) end
  if job.batch and batch_has_ended(job.batch) then announce('end', job.batch) end
  if job.webhook then
    call('ZADD', keys.deliveries, now, job.id)
    announce('end', 'webhooks')
  end
end

-- End a job that has nothing left to run. Once it has a `stop`, waiting shards no longer count.
local function settle(job)
  if job.stop ~= 'solved' then
    if shard_with(job, 'holder') or (shard_with(job, 'lane') and not job.stop) then return end
  end
  job.stop = job.stop or (job.out_of_patience and 'patience') or 'exhausted'
  finish(job, job.stop == 'cancelled' and 'cancelled' or 'done')
end

local function requeue(job, number, reason, lane)
  release(job, number)
  if job.stop then return settle(job) end
  job.shards[number].lane = lane or FIRST_LANE
  if not shard_with(job, 'holder') then
    job.fraction = 0
    move(job, 'queued', reason)
    announce('change', job.id)
  end
end

-- A shard's worker died, or fell silent.
local function lose(job, number, reason)
  local attempts = job.shards[number].attempts
  if job.stop then return requeue(job, number) end
  if attempts >= args.max_attempts then
    local message = 'The job was given up after %d attempts. In the last, %s.'
    return finish(job, 'failed', message:format(attempts, reason))
  end
  count(1, 'retries')
  requeue(job, number, reason)
end

local function cancel(job)
  if job.finished then return end
  job.stop = 'cancelled'
  settle(job)
  save_job(job)
end
