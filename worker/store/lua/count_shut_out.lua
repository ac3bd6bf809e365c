#!lua flags=no-writes

return #shut_out()
