#!lua flags=no-writes

return call('HMGET', keys.blob_store, 'url', 'prefix')
