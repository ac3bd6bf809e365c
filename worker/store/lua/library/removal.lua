-- Remove jobs and batches, and clear away after a job whose record is missing or garbled.

local function remove_batch(id, owner)
  local batch = load(keys.batch(id)) or {}
  if batch.idempotency then call('DEL', keys.idempotency(owner, batch.idempotency)) end
  charge(owner, -(batch.bytes or 0))
  call('ZREM', keys.owned_batches(owner), id)
  call('DEL', keys.batch(id))
end

local function remove_keys(id)
  call('UNLINK', keys.job(id), keys.streams(id), keys.cubes(id))
  call('HDEL', keys.ledger, id)
  for _, schedule in ipairs({ keys.queued, keys.expiry, keys.deliveries, keys.unarchived }) do
    call('ZREM', schedule, id)
  end
  drop_blobs_of_job(id)
end

-- Give back what a job held. Only the fields that the ledger has are needed.
local function give_back(job)
  charge(job.owner, -(job.bytes or 0))
  refer_to_input(job.owner, job.problem, -1)
  refer_to_input(job.owner, job.parameters, -1)
  if job.batch and batch_has_ended(job.batch) then
    announce('end', job.batch)
    if count_batch(job.batch, STATES) == 0 then remove_batch(job.batch, job.owner) end
  end
end

local function remove(job)
  if job.finished then announce('end', job.id) else close(job) end
  line_up(job)
  index(job, -1)
  remove_keys(job.id)
  if job.idempotency then call('DEL', keys.idempotency(job.owner, job.idempotency)) end
  give_back(job)
end

local function remove_from_listings(job)
  for _, state in ipairs(STATES) do
    if job.batch and call('ZREM', keys.batch_jobs(job.batch, state), job.id) == 1 then
      tally(job, state, -1)
    end
    local order = call('ZSCORE', keys.owned_jobs(job.owner, state), job.id)
    if order then
      job.order = digits(order)
      leave_lines(job)
      call('ZREM', keys.owned_jobs(job.owner, state), job.id)
      if job.algorithm then count(-1, 'stored', state, job.algorithm) end
      if state == 'queued' or state == 'running' then count(-1, 'unfinished') end
    end
  end
end

-- What is left of the hash is kept for the retention period, for an operator to look at.
-- `known` has the owner and the batch, in case the ledger has lost the job too.
local function set_aside(id, known)
  local job = from_ledger(id) or known or {}
  job.id = id
  if call('EXISTS', keys.job(id)) == 1 then
    call('RENAME', keys.job(id), keys.damaged(id))
    call('PEXPIRE', keys.damaged(id), args.retention)
  end
  for _, name in ipairs(call('ZRANGE', keys.leases, 0, -1)) do
    if name:match('[^/]*') == id then end_lease(job.owner or '', name) end
  end
  remove_keys(id)
  if job.owner then
    remove_from_listings(job)
    give_back(job)
  end
  announce('end', id)
  table.insert(effects.changes, { job = id, state = 'set aside', reason = 'its record is damaged' })
end

-- For an id that comes from one of the store's own lists, and so should have a record.
local function load_listed(id, known) return load(keys.job(id)) or set_aside(id, known) end
