#!lua flags=no-writes

local MAX_LEAPS = 200 -- Bounds how long the server is kept busy.

local listings = {}
local batch = args.batch and load(keys.batch(args.batch))
for i, state in ipairs(args.states) do
  if not args.batch then
    listings[i] = keys.owned_jobs(args.owner, state)
  elseif batch and batch.owner == args.owner then
    listings[i] = keys.batch_jobs(args.batch, state)
  end
end

-- A batch's jobs stand together from the batch's own position on, so one leap passes them all.
local function newest_unbatched()
  local ids, before, leaps, cursor = {}, args.before, 0, nil
  while #ids < args.limit and leaps < MAX_LEAPS do
    local found
    found, cursor = newest(listings, before, 1)
    local job = found[1] and load(keys.job(found[1]))
    if job and job.batch then
      local start = call('ZSCORE', keys.owned_batches(args.owner), job.batch)
      cursor, leaps = cursor and tonumber(start) or cursor, leaps + 1
    else
      ids[#ids + 1] = found[1]
    end
    if not cursor then break end
    before = '(' .. digits(cursor)
  end
  return ids, cursor
end

local found, cursor
if args.unbatched then
  found, cursor = newest_unbatched()
else
  found, cursor = newest(listings, args.before, args.limit)
end
for i, id in ipairs(found) do found[i] = packed_job(id, 'figures') end
return named({ found = found, cursor = cursor or false })
