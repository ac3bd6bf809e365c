#!lua flags=allow-oom
-- Name a blob that is about to be written. The prefix keeps services that share a bucket apart.

call('HSETNX', keys.blob_store, 'prefix', args.prefix)
call('HSET', keys.blob_store, 'url', args.url)
local name = call('HGET', keys.blob_store, 'prefix') .. '/' .. args.name
call('ZADD', keys.loose_blobs, reservation_end(), name)
return name
