#!lua flags=no-writes

if not load_own('batch', args.id) then return end
local refused, remarks = unpack(call('HMGET', keys.batch(args.id), 'refused', 'remarks'))
return named({
  batch = packed_batch(args.id), jobs = jobs_of_batch(args.id),
  refused = refused, remarks = remarks,
})
