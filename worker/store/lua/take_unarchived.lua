#!lua flags=allow-oom
-- What there is to move from Redis to blobs, as tasks that archive.lua completes.
-- Their subjects, up to `limit` jobs and inputs, are given to nobody else for `hold`.
-- While jobs are coming in, a subject waits up to `patience` for a lull.

local LULL = 300 -- With no submission for this long, nobody waits on the disk that this uses.

local tasks = {}

local function add_tasks_of_job(job)
  local function add(task)
    task.subject, task.owner, task.id = job.id, job.owner, job.id
    table.insert(tasks, task)
  end
  if result_is_to_be_archived(job) then add({ part = 'result' }) end
  for name, stream in pairs(job.streams) do
    local first, resets = rows_to_archive(job, name), stream.resets or 0
    if first then
      add({ part = 'stream', name = name, first = first, last = stream.rows, resets = resets })
    end
  end
end

local last_submission = (tonumber(call('GET', keys.order)) or 0) / 1000
local due = now - last_submission < LULL and now - args.patience or now
local subjects = call('ZRANGEBYSCORE', keys.unarchived, '-inf', due, 'LIMIT', 0, args.limit)
for _, subject in ipairs(subjects) do
  local before, owner, id = #tasks, split_input_name(subject)
  if not owner then
    local job = load_listed(subject)
    if job then add_tasks_of_job(job) end
  elseif has_input(owner, id) and call('HEXISTS', keys.input(owner, id), 'blob') == 0 then
    table.insert(tasks, { subject = subject, part = 'input', owner = owner, id = id })
  end
  if #tasks == before then
    call('ZREM', keys.unarchived, subject)
  else
    call('ZADD', keys.unarchived, now + args.hold, subject)
  end
end
return named({ subjects = #subjects, tasks = cjson.encode(tasks) })
