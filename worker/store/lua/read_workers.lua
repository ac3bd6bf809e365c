#!lua flags=no-writes

local slots_of = {}
for _, entry in ipairs(call('ZRANGEBYSCORE', keys.workers, now + 1, '+inf')) do
  local slots, name = entry:match('(%d+) (.*)')
  slots_of[name] = tonumber(slots)
end
return named(slots_of)
