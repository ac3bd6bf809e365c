#!lua flags=allow-oom
-- Add `rows` rows from `first` on. They are in the blob `blob`, or else in ARGV[2].

local job, number = load_held(args.id)
if not (job and may_write(job, number, args.name)) then return 'refused' end

local stored = rows_of(job, args.name)
if args.first + args.rows > stored then -- Otherwise this is a repeat.
  if args.first ~= stored then return 'misplaced' end
  local bytes = args.blob and blob_size(args.blob) or #ARGV[2]
  if not (can_adopt(args.blob) and within_quota(job.owner, bytes) and has_memory()) then return end
  append(job, number, args.name, args.rows, ARGV[2], args.blob)
end
if args.sealed then open_stream(job, number, args.name).sealed = true end
save_job(job)
announce('change', job.id)
return 'stored'
