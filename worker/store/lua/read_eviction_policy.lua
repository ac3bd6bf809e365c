#!lua flags=no-writes

local memory = redis.pcall('INFO', 'memory')
return type(memory) == 'string' and memory:match('maxmemory_policy:(%S+)')
