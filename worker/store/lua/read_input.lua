#!lua flags=no-writes

if call('HEXISTS', keys.input(args.owner, args.id), 'chunks') == 0 then
  return not_found('problem')
end
return input_from(args.owner, args.id, args.position)
