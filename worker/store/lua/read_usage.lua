#!lua flags=no-writes

local function jobs(state) return call('ZCARD', keys.owned_jobs(args.owner, state)) end

local slots = call('SCARD', keys.running(args.owner))
return { usage_of(args.owner), jobs('queued'), jobs('running'), slots }
