#!lua flags=allow-oom
-- Renew the reservations of blobs or, with `discard`, give up those that were not adopted.

for _, name in ipairs(args.names) do
  if not args.discard then
    if is_reserved(name) then call('ZADD', keys.loose_blobs, reservation_end(), name) end
  elseif not call('ZSCORE', keys.blobs, name) then
    drop_blob(name)
  end
end
