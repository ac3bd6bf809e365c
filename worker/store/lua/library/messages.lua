-- Messages for Celery, in version 2 of its protocol, as kombu wraps them for Redis.
-- The queue and the task are those of worker/queue.py. A message's id names the holder of leases.

local MESSAGE = '{"body":"W1tdLHt9LHt9XQ==",' -- Base64 of [[],{},{}], which is no arguments.
  .. '"content-type":"application/json","content-encoding":"utf-8",'
  .. '"headers":{"lang":"py","task":"innsat.solve","id":"ID"},'
  .. '"properties":{"correlation_id":"ID","delivery_tag":"ID","body_encoding":"base64",'
  .. '"delivery_mode":2,"priority":0,"delivery_info":{"exchange":"","routing_key":"innsat"}}}'

-- See that `wanted` messages wait. No two scripts start in the same microsecond.
local function top_up_messages(wanted)
  for number = call('LLEN', keys.messages) + 1, wanted do
    local id = ('%s.%s-%d'):format(clock[1], clock[2], number)
    call('LPUSH', keys.messages, (MESSAGE:gsub('ID', id)))
  end
end
