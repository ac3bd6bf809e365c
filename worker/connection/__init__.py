"""The way to the Redis server: its URL, its failovers, and the causes of its faults."""
