#!lua flags=no-writes

local function jobs(state) return call('ZCARD', keys.owned_jobs(args.owner, state)) end

return named({
  stored_bytes = usage_of(args.owner), queued = jobs('queued'), running = jobs('running'),
  slots = call('SCARD', keys.running(args.owner)),
})
