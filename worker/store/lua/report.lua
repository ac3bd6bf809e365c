#!lua flags=allow-oom
-- Take a worker's report, if it still holds the lease, and tell it what to do next.
-- ARGV[2] to ARGV[4] are the result's figures, details and answer. Chunks of trace rows follow.

local job, number = load_held(args.id or call('HGET', keys.holders, args.holder))
if not job then return 'gone' end
local result = args.result
if not can_adopt(result and result.blob) then return end
local shard = job.shards[number]

local function no_worse(score, other) return not other or score.rank <= other.rank end

local function keep_result()
  local hash, bytes = keys.job(job.id), #ARGV[2] + #ARGV[3] + #ARGV[4]
  drop_blob(call('HGET', hash, 'blob'))
  call('HDEL', hash, 'blob', 'details', 'answer')
  call('HSET', hash, 'figures', ARGV[2])
  for field, value in pairs({ details = ARGV[3], answer = ARGV[4], blob = result.blob }) do
    if #value > 0 then call('HSET', hash, field, value) end
  end
  if result.blob then
    adopt_blob(result.blob)
    bytes = bytes + blob_size(result.blob)
  end
  charge_job(job, bytes - (job.result_bytes or 0))
  job.result_bytes, job.winner, job.detailed = bytes, number, result.detailed or nil
  job.checked, job.totals = result.score, job.batch and result.totals
end

for i, chunk in ipairs(args.chunks) do
  local first, rows = unpack(chunk)
  if may_write(job, number, 'trace') and first == rows_of(job, 'trace') then
    append(job, number, 'trace', rows, ARGV[i + 4])
  end
end

job.fraction = math.max(job.fraction, args.fraction or 0)
if args.score and no_worse(args.score, job.score) then job.score = args.score end

if result and no_worse(result.score, job.checked) then keep_result() end

local told_to_leave = false
if args.outcome == 'finished' and shard.leaving and result.stop == 'cancelled' then
  if not job.stop then shard.attempts = shard.attempts - 1 end
  requeue(job, number, 'it made way for another key', job.lane)
elseif args.outcome == 'finished' then
  if result.stop == 'solved' then job.stop = 'solved' end
  if result.stop == 'time_limit' or result.stop == 'gap' then job.stop = job.stop or result.stop end
  -- One shard's patience says nothing of the others, which may still be improving.
  if result.stop == 'patience' then job.out_of_patience = true end
  release(job, number)
  settle(job)
elseif args.outcome == 'failed' then
  finish(job, 'failed', args.error)
elseif args.outcome == 'lost' then
  lose(job, number, args.error)
elseif args.outcome == 'handed_back' then
  if not job.stop then shard.attempts = shard.attempts - 1 end
  requeue(job, number, args.error or 'its worker is shutting down')
else
  call('ZADD', keys.leases, now + args.lease, shard_name(job, number))
  told_to_leave = make_way(job, number)
end

if args.outcome or told_to_leave or args.fraction or result or #args.chunks > 0 then
  save_job(job)
  if not job.finished then announce('change', job.id) end
end
if args.outcome and args.outcome ~= 'finished' then wake_slots() end
return (job.stop or shard.leaving) and 'stop' or 'go_on'
