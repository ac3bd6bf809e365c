#!lua flags=no-writes
-- The fingerprint of the request that had this key, and the batch's id or the job that it made.

local fingerprint, id = earlier_request(args.owner, args.idempotency)
if not id then return end
local made = load(keys.batch(id)) and id or packed_job(id, 'figures')
return named({ fingerprint = fingerprint, made = made })
