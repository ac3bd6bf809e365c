#!lua flags=allow-oom
-- For a migration: give a batch its `description` and `remarks`, unless another process has.

local batch = keys.batch(args.id)
if load(batch) and call('HSETNX', batch, 'remarks', args.remarks) == 1 then
  call('HSET', batch, 'description', args.description)
end
