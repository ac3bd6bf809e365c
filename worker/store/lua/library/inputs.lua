-- Problems and large parameters. An input's hash holds:
--   summary     only for a problem, with the warnings of its latest upload
--   chunks      how many fields, numbered from 0, hold its bytes; or else it has a `blob`
--   bytes       what its owner is charged
--   jobs        how many refer to it
--   kept_until  for a problem that was stored for itself
--   damaged     a reader could not open it, so the next upload of it is taken in its place

local UPLOAD_LIFE = 3600000 -- For the chunks of an upload whose sender died.

local function input_name(owner, id) return owner .. '/' .. id end
local function split_input_name(name) return name:match('(.*)/(.*)') end

local function has_input(owner, id)
  local chunks, damaged = unpack(call('HMGET', keys.input(owner, id), 'chunks', 'damaged'))
  return chunks and not damaged
end

-- How many chunks it has in Redis, the one at `position`, and the blob that has them instead.
local function input_from(owner, id, position)
  local input = keys.input(owner, id)
  local chunks, chunk, blob = unpack(call('HMGET', input, 'chunks', position, 'blob'))
  return named({ chunks = chunks, chunk = chunk, blob = blob })
end

local function drop_input(owner, id)
  local bytes, blob = unpack(call('HMGET', keys.input(owner, id), 'bytes', 'blob'))
  charge(owner, -(bytes or 0))
  drop_blob(blob)
  call('UNLINK', keys.input(owner, id))
  call('ZREM', keys.owned_problems(owner), id)
  call('ZREM', keys.input_expiry, input_name(owner, id))
  call('ZREM', keys.unarchived, input_name(owner, id))
end

-- An input lives while jobs refer to it, and otherwise for as long as it was asked to be kept.
local function refer_to_input(owner, id, change)
  if not id then return end
  local input = keys.input(owner, id)
  if call('HINCRBY', input, 'jobs', change) > 0 then
    return call('ZREM', keys.input_expiry, input_name(owner, id))
  end
  local kept_until = tonumber(call('HGET', input, 'kept_until')) or 0
  if kept_until <= now then return drop_input(owner, id) end
  call('ZADD', keys.input_expiry, kept_until, input_name(owner, id))
end

-- Charge for an input that has just been stored, list it, and see that its bulk leaves Redis.
local function enter_input(owner, id, input)
  local bytes = RECORD_BYTES + input.bytes + #(input.summary or '')
  call('HSET', keys.input(owner, id), 'bytes', digits(bytes))
  charge(owner, bytes)
  if input.summary then
    call('ZADD', keys.owned_problems(owner), digits(take_positions(1) + 1), id)
  end
  if not input.blob and input.bytes > SMALL then archive_soon(input_name(owner, id)) end
end

-- Whether all of an upload has arrived, and there is room for it and for `bytes` more.
local function can_take(upload, owner, bytes)
  local missing = -#upload.unsent
  for id, input in pairs(upload.inputs) do
    if not can_adopt(input.blob) then return false end
    missing = missing + input.chunks - call('HLEN', keys.staged(upload.id, id))
    if not has_input(owner, id) then
      bytes = bytes + RECORD_BYTES + input.bytes + #(input.summary or '')
    end
  end
  if missing == 0 then return within_quota(owner, bytes) and has_memory() end
  refuse('Unavailable', 'The job store lost a part of the upload. Send it again.')
end

local function adopt_input(upload, owner, id, input)
  local staged, stored = keys.staged(upload.id, id), keys.input(owner, id)
  local jobs, kept_until = unpack(call('HMGET', stored, 'jobs', 'kept_until'))
  if jobs then drop_input(owner, id) end -- It is, or may be, damaged.
  if call('EXISTS', staged) == 1 then
    call('RENAME', staged, stored)
    call('PERSIST', stored)
  end
  local fields = {
    summary = input.summary, blob = input.blob, jobs = jobs, kept_until = kept_until,
  }
  call('HSET', stored, 'chunks', input.chunks)
  for field, value in pairs(fields) do
    if value then call('HSET', stored, field, value) end
  end
  if input.blob then adopt_blob(input.blob) end
  enter_input(owner, id, input)
end

-- A copy in Redis gives way if it differs from the upload, or is too long to compare. A blob is
-- left alone until a reader finds it damaged, since a job may be reading it.
local function inputs_to_take(upload, owner)
  local function is_in_redis(id) return call('HEXISTS', keys.input(owner, id), 'blob') == 0 end
  local wanted = {}
  for id, input in pairs(upload.inputs) do
    local is_long = input.blob or call('EXISTS', keys.staged(upload.id, id)) == 1
    wanted[id] = not has_input(owner, id) or is_long and is_in_redis(id)
  end
  for i, chunk in ipairs(upload.unsent) do
    local id, position = unpack(chunk)
    if not wanted[id] and is_in_redis(id) then
      wanted[id] = call('HGET', keys.input(owner, id), position) ~= ARGV[i + 1]
    end
  end
  return wanted
end

local function set_summary(owner, id, summary)
  local input = keys.input(owner, id)
  local before = call('HGET', input, 'summary') or ''
  if summary == before then return end
  call('HSET', input, 'summary', summary)
  if #summary ~= #before then call('HINCRBY', input, 'bytes', #summary - #before) end
  charge(owner, #summary - #before)
end

-- Make an upload's inputs the owner's. Where a problem was stored for itself, only an upload
-- `to_keep` it again changes its warnings.
local function adopt(upload, owner, to_keep)
  call('SET', keys.format, FORMAT, 'NX')
  local wanted = inputs_to_take(upload, owner)
  for id, input in pairs(upload.inputs) do
    local stored = keys.input(owner, id)
    local summary, kept_until = unpack(call('HMGET', stored, 'summary', 'kept_until'))
    if not to_keep and (tonumber(kept_until) or 0) > now and has_input(owner, id) then
      input.summary = summary
    end
    if wanted[id] then
      adopt_input(upload, owner, id, input)
    elseif input.summary then
      set_summary(owner, id, input.summary)
    end
  end
  for i, chunk in ipairs(upload.unsent) do
    local id, position = unpack(chunk)
    if wanted[id] then call('HSET', keys.input(owner, id), position, ARGV[i + 1]) end
  end
end
