"""What `innsat solve` does once its flags are read: solve on this machine, and print."""
