#!lua flags=allow-oom

local found = call('ZRANGEBYSCORE', keys.deliveries, '-inf', now, 'LIMIT', 0, args.limit)
for i, id in ipairs(found) do
  call('ZADD', keys.deliveries, now + args.hold, id)
  found[i] = packed_job(id, 'figures')
end
return found
