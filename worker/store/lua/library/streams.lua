-- A job's streams share one set, sorted by text. An entry is the stream's name, the end and the
-- start of its rows, and then `inline` and a chunk or `blob` and a pointer, with spaces between.
-- The job's record has, under `streams` and the name:
--   rows, bytes  its length, and what its owner is charged
--   shard        the one that may write it
--   resets       how often it was emptied
--   archived     the row from which entries have not yet been merged into blobs
--   inline       the bytes of chunks that are still in Redis
--   sealed       for an attachment, whether it is whole
-- When the job has ended and a stream is down to one entry, that moves to the job's own hash.

local ARCHIVE_BYTES = 2 ^ 20 -- A running job's chunks leave Redis in lots of about this.

-- The bounds of the entries that end after the row `first`, and no later than the row `last`.
local function entries_between(name, first, last)
  local function after(row) return ('%s %015.0f!'):format(name, row) end
  return '(' .. after(first), '(' .. (last and after(last) or name .. '!')
end

local function add_entry(job, name, first, last, place, content)
  local label = ('%s %015.0f %.0f %s '):format(name, last, first, place)
  call('ZADD', keys.streams(job.id), 0, label .. content)
  if place == 'blob' then adopt_blob(content) end
end

-- Returns the bytes of the chunks among them.
local function remove_entries(job, name, first, last)
  local from, to = entries_between(name, first, last)
  local inline = 0
  for _, entry in ipairs(call('ZRANGEBYLEX', keys.streams(job.id), from, to)) do
    local place, start = entry:match('^%S+ %d+ %d+ (%a+) ()')
    if place == 'blob' then
      drop_blob(entry:sub(start))
    else
      inline = inline + #entry + 1 - start
    end
  end
  call('ZREMRANGEBYLEX', keys.streams(job.id), from, to)
  return inline
end

local function rows_of(job, name) return job.streams[name] and job.streams[name].rows or 0 end

local function may_write(job, number, name)
  return not job.streams[name] or job.streams[name].shard == number
end

local function open_stream(job, number, name)
  job.streams[name] = job.streams[name] or { rows = 0, bytes = 0, shard = number }
  return job.streams[name]
end

-- Add `rows` rows, from a chunk or from the blob that `pointer` names.
local function append(job, number, name, rows, chunk, pointer)
  local stream = open_stream(job, number, name)
  local bytes = pointer and blob_size(pointer) or #chunk
  local place = pointer and 'blob' or 'inline'
  add_entry(job, name, stream.rows, stream.rows + rows, place, pointer or chunk)
  stream.rows, stream.bytes = stream.rows + rows, stream.bytes + bytes
  charge_job(job, bytes)
  if pointer then return end
  stream.inline = (stream.inline or 0) + bytes
  if stream.inline > ARCHIVE_BYTES then archive_soon(job.id) end
end

local function reset_stream(job, name)
  local stream = job.streams[name]
  if not stream then return end
  remove_entries(job, name, 0)
  charge_job(job, -stream.bytes)
  local resets = (stream.resets or 0) + 1
  job.streams[name] = { rows = 0, bytes = 0, shard = stream.shard, resets = resets }
end

-- The rows that are to be merged into one blob, if any. An ended job keeps one entry a stream.
local function rows_to_archive(job, name)
  local stream = job.streams[name]
  local inline = stream.inline or 0
  if not job.finished then return inline > ARCHIVE_BYTES and (stream.archived or 0) end
  local entries = call('ZLEXCOUNT', keys.streams(job.id), entries_between(name, 0))
  return (entries > 1 or inline > SMALL) and 0
end

local function shelf(name) return 'stream ' .. name end

-- The entry that holds the row at `position`, if it is there.
local function entry_at(job, name, position)
  local from, to = entries_between(name, position)
  local entry = call('HGET', keys.job(job.id), shelf(name))
    or call('ZRANGEBYLEX', keys.streams(job.id), from, to, 'LIMIT', 0, 1)[1]
  local last, first = (entry or ''):match('^%S+ (%d+) (%d+)')
  if entry and tonumber(first) <= position then return entry, tonumber(last) end
end

-- A set takes several times the memory of the one entry that it would hold.
local function shelve(job, name)
  if not job.finished or rows_to_archive(job, name) then return end
  local stream, entry = job.streams[name], entry_at(job, name, 0)
  if entry then
    call('HSET', keys.job(job.id), shelf(name), entry)
    call('ZREM', keys.streams(job.id), entry)
  end
  job.streams[name] = { rows = stream.rows, resets = stream.resets, sealed = stream.sealed }
end

local function result_is_to_be_archived(job)
  local hash = keys.job(job.id)
  return job.finished and call('HSTRLEN', hash, 'details') + call('HSTRLEN', hash, 'answer') > SMALL
end

-- A job has ended. Drop the attachments that go with no result, and archive what is large.
local function close_streams(job)
  local large = result_is_to_be_archived(job)
  for name, stream in pairs(job.streams) do
    if name:find('/') and not (stream.sealed and stream.shard == (job.winner or 1)) then
      reset_stream(job, name)
      job.streams[name] = nil
    else
      large = large or rows_to_archive(job, name)
      shelve(job, name)
    end
  end
  if large then archive_soon(job.id) end
end
