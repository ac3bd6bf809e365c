#!lua flags=no-writes

local ids, cursor = newest({ keys.owned_problems(args.owner) }, args.before, args.limit)
local found = {}
for _, id in ipairs(ids) do
  local summary = call('HGET', keys.input(args.owner, id), 'summary')
  if summary then found[#found + 1] = named({ id = id, summary = summary }) end
end
return named({ found = found, cursor = cursor or false })
