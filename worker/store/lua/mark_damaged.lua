#!lua flags=allow-oom

local input = keys.input(args.owner, args.id)
if call('EXISTS', input) == 1 then call('HSET', input, 'damaged', 1) end
