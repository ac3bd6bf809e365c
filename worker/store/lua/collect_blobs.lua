#!lua flags=allow-oom
-- Forget the blobs that have been `deleted`, and return more that are to be.
-- Those `found` in the blob store that are neither in use nor reserved are condemned first.

for _, name in ipairs(args.deleted or {}) do call('ZREM', keys.loose_blobs, name) end
for _, name in ipairs(args.found or {}) do
  if not (call('ZSCORE', keys.blobs, name) or is_reserved(name)) then drop_blob(name) end
end
return call('ZRANGEBYSCORE', keys.loose_blobs, CONDEMNED, CONDEMNED, 'LIMIT', 0, args.limit)
