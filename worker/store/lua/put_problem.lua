#!lua
-- Store a problem that no job refers to yet.

if not can_take(args.upload, args.owner, 0) then return end
adopt(args.upload, args.owner, true)
call('HSET', keys.input(args.owner, args.id), 'kept_until', now + args.retention)
refer_to_input(args.owner, args.id, 0)
