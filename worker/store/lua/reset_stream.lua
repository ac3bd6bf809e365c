#!lua flags=allow-oom

local job, number = load_held(args.id)
if not (job and may_write(job, number, args.name)) then return end
reset_stream(job, args.name)
save_job(job)
return true
