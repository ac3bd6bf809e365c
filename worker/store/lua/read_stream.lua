#!lua flags=no-writes
-- A stream's length, and the first of the entries that hold its rows from `offset` up to `last`.

local AT_ONCE = 2 ^ 20 -- Bytes.

local job = load_own('job', args.id)
if not job then return end
local stream = job.streams[args.name] or { rows = 0 }

local entries, bytes, position = {}, 0, args.offset
while position < math.min(args.last or stream.rows, stream.rows) and bytes < AT_ONCE do
  local entry, last = entry_at(job, args.name, position)
  if not entry then break end
  entries[#entries + 1], bytes, position = entry, bytes + #entry, last
end
return named({
  total = stream.rows, ended = job.finished ~= nil, resets = stream.resets or 0, entries = entries,
})
