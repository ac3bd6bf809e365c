#!lua flags=allow-oom
-- Cancel up to `limit` queued jobs and every running one. Returns how many are still queued.

if not load_own('batch', args.id) then return end
for state, last in pairs({ queued = args.limit - 1, running = -1 }) do
  for _, id in ipairs(call('ZRANGE', keys.batch_jobs(args.id, state), 0, last)) do
    local job = load_listed(id, { owner = args.owner, batch = args.id })
    if job then cancel(job) end
  end
end
return call('ZCARD', keys.batch_jobs(args.id, 'queued'))
