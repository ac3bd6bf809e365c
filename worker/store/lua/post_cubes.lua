#!lua flags=allow-oom
-- Add a shard's events about cubes, and return the entries after the `known` ones.
-- ARGV[2] is the last entry that it knows, and its events follow.

local AT_ONCE = 2000 -- Bounds how long the server is kept busy.

local job = load_held(args.id)
if not job then return end
local cubes, first = keys.cubes(job.id), args.known

-- A failover can lose the newest entries. The shard then reads them all again.
if first > 0 and call('LINDEX', cubes, first - 1) ~= ARGV[2] then first = 0 end
for i = 3, #ARGV do call('RPUSH', cubes, cube_entry(ARGV[i])) end
local entries = call('LRANGE', cubes, first, first + AT_ONCE - 1)
return named({ first = first, entries = entries, total = call('LLEN', cubes) })
