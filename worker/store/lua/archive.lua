#!lua flags=allow-oom
-- Put blobs in the place of what they are copies of, unless that has changed or gone meanwhile.
-- The tasks are those of take_unarchived.lua, each with its `blob` unless it could not be read.

local function archive_input(task)
  local input = keys.input(task.owner, task.id)
  local chunks, blob = unpack(call('HMGET', input, 'chunks', 'blob'))
  if not chunks or blob then return end
  -- A hash that has once held a large value keeps a wasteful layout, so make a new one.
  local fields = { 'summary', 'bytes', 'jobs', 'kept_until' }
  local values = call('HMGET', input, unpack(fields))
  call('UNLINK', input)
  call('HSET', input, 'chunks', 0, 'blob', task.blob)
  for i, field in ipairs(fields) do
    if values[i] then call('HSET', input, field, values[i]) end
  end
  adopt_blob(task.blob)
end

local function archive_result(job, task)
  if not result_is_to_be_archived(job) then return end
  call('HDEL', keys.job(job.id), 'details', 'answer')
  call('HSET', keys.job(job.id), 'blob', task.blob)
  adopt_blob(task.blob)
end

local function archive_stream(job, task)
  local stream = job.streams[task.name]
  if not stream or (stream.resets or 0) ~= task.resets then return end
  if rows_to_archive(job, task.name) ~= task.first or task.last <= task.first then return end
  if task.last < (stream.archived or 0) then return end
  local inline = (stream.inline or 0) - remove_entries(job, task.name, task.first, task.last)
  add_entry(job, task.name, task.first, task.last, 'blob', task.blob)
  stream.inline, stream.archived = inline > 0 and inline or nil, task.last
  shelve(job, task.name)
  save_job(job)
end

for _, task in ipairs(args.tasks) do
  local job = task.part ~= 'input' and load(keys.job(task.id))
  if task.blob and is_reserved(blob_name(task.blob)) then
    if task.part == 'input' then archive_input(task) end
    if job and task.part == 'result' then archive_result(job, task) end
    if job and task.part == 'stream' then archive_stream(job, task) end
  end
  if task.blob then -- Its subject is looked at once more, since it may have grown meanwhile.
    call('ZADD', keys.unarchived, 'XX', now, task.subject)
  else
    call('ZREM', keys.unarchived, task.subject)
  end
end
