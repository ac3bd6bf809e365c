#!lua
-- Put chunks of inputs aside until their upload is whole.

if not has_memory() then return end
local upload = keys.upload(args.upload.id)
for i, chunk in ipairs(args.upload.unsent) do
  local input, position = unpack(chunk)
  local staged = keys.staged(args.upload.id, input)
  call('HSET', staged, position, ARGV[i + 1])
  call('PEXPIRE', staged, UPLOAD_LIFE)
  call('SADD', upload, staged)
end
call('PEXPIRE', upload, UPLOAD_LIFE)
