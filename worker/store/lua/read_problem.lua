#!lua flags=no-writes

return call('HGET', keys.input(args.owner, args.id), 'summary') or not_found('problem')
