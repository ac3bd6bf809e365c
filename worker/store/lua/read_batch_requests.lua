#!lua flags=no-writes
-- For a migration: a batch's description, and the requests of `limit` of its jobs from `first` on.

local ids, requests = jobs_of_batch(args.id), {}
for i = args.first + 1, math.min(args.first + args.limit, #ids) do
  local request = redis.pcall('HGET', keys.job(ids[i]), 'request')
  requests[#requests + 1] = type(request) == 'string' and sealed(request) or ''
end
local description = call('HGET', keys.batch(args.id), 'description')
return named({ description = description, requests = requests })
