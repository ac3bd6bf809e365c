#!lua
-- Store one job, or a batch of them, with their inputs: all of it or nothing.
-- The upload's last chunks start at ARGV[2]. Each job's request follows them.

local function reply(id) return args.batch and id or packed_job(id, 'figures') end

-- The caller has looked, but the same request may have come twice at once.
local fingerprint, earlier = earlier_request(args.owner, args.idempotency)
if earlier then return fingerprint == args.fingerprint and reply(earlier) end

local function over(quota, unfinished, whose)
  if not quota or unfinished + #args.jobs <= quota then return false end
  local message = '%s may have %d unfinished jobs, and has %d: there is no room for %d more.'
    .. ' Try again when some have ended, or send fewer.'
  refuse('QuotaExceeded', message:format(whose, quota, unfinished, #args.jobs))
  return true
end
local own = call('ZCARD', keys.owned_jobs(args.owner, 'queued'))
  + call('ZCARD', keys.owned_jobs(args.owner, 'running'))
local all = tonumber(call('HGET', keys.counters, 'unfinished')) or 0
if over(args.own_quota, own, 'This key') or over(args.quota, all, 'The service') then return end

local batch_bytes = 0
if args.batch then
  batch_bytes = RECORD_BYTES + #args.refused + #args.description + #args.remarks
end
local bytes = batch_bytes
for i, new in ipairs(args.jobs) do
  new.request = ARGV[1 + #args.upload.unsent + i]
  local uploaded = args.upload.inputs[new.problem]
  if not uploaded and call('EXISTS', keys.input(args.owner, new.problem)) == 0 then
    return not_found('problem')
  end
  bytes = bytes + RECORD_BYTES + #new.request
end
if not can_take(args.upload, args.owner, bytes) then return end

adopt(args.upload, args.owner)
local order = take_positions(#args.jobs)

if args.batch then
  charge(args.owner, batch_bytes)
  save_batch({
    id = args.batch, owner = args.owner, created = now, idempotency = args.idempotency,
    bytes = batch_bytes,
    totals = { unsolved = 0, assigned = 0, unsatisfied = 0, seconds = 0 },
  })
  call('HSET', keys.batch(args.batch), 'refused', args.refused, 'description', args.description)
  call('HSET', keys.batch(args.batch), 'remarks', args.remarks)
  call('ZADD', keys.owned_batches(args.owner), order + 1, args.batch)
end

for i, new in ipairs(args.jobs) do
  local job = {
    id = new.id, owner = args.owner, batch = args.batch, problem = new.problem,
    parameters = new.parameters or nil, algorithm = new.algorithm, lane = new.lane,
    created = now, order = digits(order + i), fraction = 0, shards = {}, streams = {},
    webhook = new.webhook and { state = 'pending', attempts = 0 } or nil,
    idempotency = not args.batch and args.idempotency or nil,
  }
  for number = 1, new.shards do job.shards[number] = { attempts = 0, lane = new.lane } end
  move(job, 'queued')
  refer_to_input(job.owner, job.problem, 1)
  refer_to_input(job.owner, job.parameters, 1)
  charge_job(job, RECORD_BYTES + #new.request)
  call('HSET', keys.job(job.id), 'request', new.request)
  save_job(job)
end
count(#args.jobs, 'unfinished')
wake_slots()

local id = args.batch or args.jobs[1].id
if args.idempotency then
  call('SET', keys.idempotency(args.owner, args.idempotency), args.fingerprint .. ' ' .. id)
end
return reply(id)
