#!lua flags=allow-oom
-- Stop keeping a problem for itself. Jobs that refer to it still keep it.

local input = keys.input(args.owner, args.id)
if call('HEXISTS', input, 'summary') == 0 then return not_found('problem') end
call('HDEL', input, 'kept_until')
refer_to_input(args.owner, args.id, 0)
