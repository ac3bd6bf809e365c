#!lua flags=allow-oom
-- What there is to move from Redis to blobs, for one subject that nobody else is given for `hold`.
-- Returns the subject and its tasks, each of which archive.lua completes.

local subject = call('ZRANGEBYSCORE', keys.unarchived, '-inf', now, 'LIMIT', 0, 1)[1]
if not subject then return end

local tasks = {}
local owner, id = split_input_name(subject)
if owner then
  if has_input(owner, id) and call('HEXISTS', keys.input(owner, id), 'blob') == 0 then
    tasks[1] = { part = 'input', owner = owner, id = id }
  end
else
  local job = load_listed(subject)
  if job and result_is_to_be_archived(job) then
    tasks[1] = { part = 'result', owner = job.owner, id = job.id }
  end
  for name, stream in pairs(job and job.streams or {}) do
    local first = rows_to_archive(job, name)
    tasks[#tasks + 1] = first and {
      part = 'stream', owner = job.owner, id = job.id,
      name = name, first = first, last = stream.rows, resets = stream.resets or 0,
    } or nil
  end
end

if #tasks == 0 then
  call('ZREM', keys.unarchived, subject)
else
  call('ZADD', keys.unarchived, now + args.hold, subject)
end
return { subject, cjson.encode(tasks) }
