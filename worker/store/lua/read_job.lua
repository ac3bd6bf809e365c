#!lua flags=no-writes

return load_own('job', args.id) and packed_job(args.id, args.last)
