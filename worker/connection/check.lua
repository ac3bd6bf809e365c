#!lua flags=allow-oom,no-cluster
-- Runs on every new connection. It writes nothing, but its flags say that it may, so a replica
-- refuses it. It returns what the ACL lacks: a script that fails halfway is not rolled back.

local RECORD, QUEUE, LANE = 'innsat:job', 'innsat', 'innsat\6\0223'
local NEEDS = {
  { 'the command TIME', 'TIME' },
  { 'the command SCRIPT LOAD', 'SCRIPT', 'LOAD', '' },
  { 'the command EVALSHA', 'EVALSHA', '', 0 },
  { 'the command MULTI', 'MULTI' },
  { 'the command PING', 'PING' },
  { 'reading the keys of jobs', 'HGET', RECORD, '' },
  { 'writing the keys of jobs', 'HSET', RECORD, '', '' },
  { 'the commands on strings', 'SET', RECORD, '' },
  { 'the commands on sorted sets', 'ZADD', RECORD, 0, '' },
  { 'deleting keys', 'UNLINK', RECORD },
  { "writing the queue's keys", 'LPUSH', QUEUE, '' },
  { "waiting on the queue's keys", 'BRPOP', QUEUE, LANE, 1 },
  { 'publishing on the channel innsat:news', 'PUBLISH', 'innsat:news', '' },
  { 'subscribing to the channel innsat:news', 'SUBSCRIBE', 'innsat:news' },
}

for _, need in ipairs(NEEDS) do
  if not redis.acl_check_cmd(unpack(need, 2)) then return need[1] end
end
