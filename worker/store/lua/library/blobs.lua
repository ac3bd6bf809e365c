-- Which blobs are in use. A pointer to one is its name, a space and its size.
-- A name is the store's prefix, a slash, the id of its job or input, a dash and a random part.

local CONDEMNED = 0 -- The time of a loose blob that can never be adopted.
local SMALL = 256 -- Bytes that would not be worth a blob, whose pointer takes memory too.

local function blob_name(pointer) return pointer:match('%S+') end
local function blob_size(pointer) return tonumber(pointer:match('%d+$')) end

local function reservation_end() return now + 2 * args.lease end

local function is_reserved(name)
  return (tonumber(call('ZSCORE', keys.loose_blobs, name)) or CONDEMNED) ~= CONDEMNED
end

-- Check this before any write, because a script that stops halfway is not rolled back.
local function can_adopt(pointer)
  if not pointer or is_reserved(blob_name(pointer)) then return true end
  refuse('Unavailable', 'The job store lost a part of the upload. Send it again.')
end

local function adopt_blob(pointer)
  call('ZREM', keys.loose_blobs, blob_name(pointer))
  call('ZADD', keys.blobs, 0, blob_name(pointer))
end

local function drop_blob(pointer)
  if not pointer then return end
  call('ZREM', keys.blobs, blob_name(pointer))
  call('ZADD', keys.loose_blobs, CONDEMNED, blob_name(pointer))
end

local function drop_blobs_of_job(id)
  local prefix = call('HGET', keys.blob_store, 'prefix')
  if not prefix then return end
  local start = '[' .. prefix .. '/' .. id
  for _, name in ipairs(call('ZRANGEBYLEX', keys.blobs, start .. '-', start .. '.')) do
    drop_blob(name)
  end
end

-- The subject is a job's id, or an input's name.
local function archive_soon(subject) call('ZADD', keys.unarchived, 'LT', now, subject) end
