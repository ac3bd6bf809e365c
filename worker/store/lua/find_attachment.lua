#!lua flags=no-writes
-- The name of the stream that holds an attachment, if that is whole.

local job = load_own('job', args.id)
if not job then return end
local name = args.name .. '/' .. (job.winner or 1)
return job.streams[name] and job.streams[name].sealed and name
