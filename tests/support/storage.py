"""Look at what the store keeps, in Redis and in a folder of blobs."""

import numpy as np


def noise(size, seed=0):
    """Bytes that do not compress."""
    return np.random.default_rng(seed).bytes(size)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def archive(store):
    """Do all that an API process would soon do."""
    while store.archiver.run():
        pass
    store.archiver.run()  # Deletes what the last run let go of.


def flip(raw, key, field, at):
    """Change one bit of a value in a hash."""
    value = bytearray(raw.hget(key, field))
    value[at] ^= 2
    raw.hset(key, field, bytes(value))


def memory_of(raw):
    return sum(raw.memory_usage(key, samples=0) for key in raw.scan_iter("innsat:*"))
