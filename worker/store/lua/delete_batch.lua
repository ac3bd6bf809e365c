#!lua flags=allow-oom
-- Delete up to `limit` jobs of a batch, which goes with its last. Returns how many are left.

if not load_own('batch', args.id) then return end
local left = args.limit
for _, state in ipairs(STATES) do
  if left == 0 then break end
  for _, id in ipairs(call('ZRANGE', keys.batch_jobs(args.id, state), 0, left - 1)) do
    local job = load_listed(id, { owner = args.owner, batch = args.id })
    if job then
      log(job, 'deleted')
      remove(job)
    end
    left = left - 1
  end
end
return (count_batch(args.id, STATES))
