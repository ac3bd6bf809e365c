#!lua flags=allow-oom

local job = load_own('job', args.id)
if not job then return end
cancel(job)
return packed_job(job.id, 'figures')
