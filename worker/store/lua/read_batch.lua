#!lua flags=no-writes

if not load_own('batch', args.id) then return end
local listings = {}
for i, state in ipairs(STATES) do listings[i] = keys.batch_jobs(args.id, state) end

local refused, remarks = unpack(call('HMGET', keys.batch(args.id), 'refused', 'remarks'))
return { packed_batch(args.id), call('ZUNION', #listings, unpack(listings)), refused, remarks }
