#!lua flags=allow-oom

set_aside(args.id, { owner = args.owner, batch = args.batch })
