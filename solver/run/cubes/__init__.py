"""What a job's threads and shards share when they split a formula: a tree of cubes, in a pool."""
