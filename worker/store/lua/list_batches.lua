#!lua flags=no-writes

local ids, cursor = newest({ keys.owned_batches(args.owner) }, args.before, args.limit)
local found = {}
for _, id in ipairs(ids) do
  if load(keys.batch(id)) then found[#found + 1] = packed_batch(id) end
end
return named({ found = found, cursor = cursor or false })
