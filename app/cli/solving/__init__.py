"""What `innsat solve` does once its flags are read: solve here or on a service, and print."""
