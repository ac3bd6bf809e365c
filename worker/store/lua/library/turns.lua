-- Who is given the next free slot: of the owners who wait, the one who has waited longest for one.
--
-- Each owner has two lines, sorted by lane and then by age. A job that has no slot stands in
-- 'first'. One that is running, and has shards left, stands in 'extra', which is served only
-- while no other owner has a job in 'first'.

local function line_entry(job) return job.order .. ' ' .. job.id end

local function leave_lines(job)
  local first, extra = keys.line(job.owner, 'first'), keys.line(job.owner, 'extra')
  call('ZREM', first, line_entry(job))
  call('ZREM', extra, line_entry(job))
  if call('EXISTS', first, extra) == 0 then call('ZREM', keys.turns, job.owner) end
end

-- The waiting shard that goes first.
local function next_shard(job)
  local best
  for number, shard in ipairs(job.stop and {} or job.shards) do
    if shard.lane and not (best and job.shards[best].lane <= shard.lane) then best = number end
  end
  return best
end

-- Put a job where its shards say that it belongs.
local function line_up(job)
  local number = next_shard(job)
  local lane = number and job.shards[number].lane
  local line = shard_with(job, 'holder') and 'extra' or 'first'
  local place = lane and line .. lane
  if place == job.place then return end
  if job.place then leave_lines(job) end
  job.place = place
  if not lane then return end
  call('ZADD', keys.line(job.owner, line), lane, line_entry(job))
  call('ZADD', keys.turns, 'NX', call('HGET', keys.served, job.owner) or 0, job.owner)
end

local function take_turn(owner)
  local microseconds = digits(clock[1] * 1e6 + clock[2])
  call('HSET', keys.served, owner, microseconds)
  call('ZADD', keys.turns, 'XX', microseconds, owner)
end

-- The owners who wait and may have a slot, in turn, with how many they may have and could use.
local function contenders()
  local found = {}
  for _, owner in ipairs(call('ZRANGE', keys.turns, 0, -1)) do
    local room = math.huge
    if args.max_running then room = args.max_running - call('SCARD', keys.running(owner)) end
    if room > 0 then
      local jobs = math.min(room, call('ZCARD', keys.line(owner, 'first')))
      found[#found + 1] = { owner = owner, room = room, jobs = jobs }
    end
  end
  return found
end

local function jobs_of_others(waiting, owner)
  local jobs = 0
  for _, each in ipairs(waiting) do jobs = jobs + (each.owner == owner and 0 or each.jobs) end
  return jobs
end

local function free_slots()
  local slots = 0
  for _, worker in ipairs(call('ZRANGEBYSCORE', keys.workers, now + 1, '+inf')) do
    slots = slots + worker:match('%d+')
  end
  return math.max(slots - call('ZCARD', keys.leases), 0)
end

-- A spare slot is for an owner who has nothing running, while every usual slot is taken.
local function shut_out()
  local found = {}
  for _, each in ipairs(free_slots() == 0 and contenders() or {}) do
    if call('EXISTS', keys.running(each.owner)) == 0 then found[#found + 1] = each end
  end
  return found
end

-- The job whose turn it is, as far as its entry in a line tells.
local function next_in_line()
  local waiting = args.spare and shut_out() or contenders()
  for _, each in ipairs(waiting) do
    local best, best_lane
    local is_alone = jobs_of_others(waiting, each.owner) == 0
    for _, line in ipairs({ 'first', is_alone and 'extra' or nil }) do
      local entry, lane = unpack(call('ZRANGE', keys.line(each.owner, line), 0, 0, 'WITHSCORES'))
      if entry and (not best or lane < best_lane or lane == best_lane and entry < best) then
        best, best_lane = entry, lane
      end
    end
    if best then
      local order, id = best:match('(%d+) (.*)')
      return { id = id, owner = each.owner, order = order }
    end
  end
end

-- Have a message wait for each free slot that has work. A busy slot comes back by itself, and one
-- message always waits in case a slot is free that is not counted yet.
local function wake_slots()
  local wanted = 0
  for _, each in ipairs(contenders()) do
    local extras = call('EXISTS', keys.line(each.owner, 'extra')) == 1
    wanted = wanted + (extras and each.room or each.jobs)
  end
  if wanted > 0 then top_up_messages(math.min(wanted, math.max(free_slots(), 1))) end
end

-- A job keeps one slot whoever waits: that of the shard which is traced, or else of the first.
local function is_extra(job, number)
  local function stays(each) return job.shards[each].holder and not job.shards[each].leaving end
  local traced = job.streams.trace and job.streams.trace.shard
  if traced and stays(traced) then return traced ~= number end
  for each = 1, number - 1 do
    if stays(each) then return true end
  end
end

-- Tell an extra shard to leave, unless enough slots are or will be free for the others' jobs.
local function make_way(job, number)
  if job.shards[number].leaving or not is_extra(job, number) then return false end
  local wanted = jobs_of_others(contenders(), job.owner)
  if wanted == 0 or wanted <= free_slots() + call('SCARD', keys.leaving) then return false end
  job.shards[number].leaving = true
  call('SADD', keys.leaving, shard_name(job, number))
  return true
end
