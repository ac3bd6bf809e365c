#!lua flags=no-writes

local ids, cursor = newest({ keys.owned_problems(args.owner) }, args.before, args.limit)
local found = {}
for _, id in ipairs(ids) do
  found[#found + 1] = call('HGET', keys.input(args.owner, id), 'summary') or nil
end
return { found, cursor }
