#!lua flags=allow-oom
-- Name blobs that are about to be written. The prefix keeps services that share a bucket apart.

call('HSETNX', keys.blob_store, 'prefix', args.prefix)
call('HSET', keys.blob_store, 'url', args.url)
local prefix, names = call('HGET', keys.blob_store, 'prefix'), {}
for i, name in ipairs(args.names) do
  names[i] = prefix .. '/' .. name
  call('ZADD', keys.loose_blobs, reservation_end(), names[i])
end
return names
