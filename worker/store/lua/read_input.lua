#!lua flags=no-writes
-- How many chunks an input has in Redis, the one at `position`, and the blob that has them instead.

local found = call('HMGET', keys.input(args.owner, args.id), 'chunks', args.position, 'blob')
return found[1] and found or not_found('problem')
