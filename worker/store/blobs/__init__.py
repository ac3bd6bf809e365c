"""The blob store, which keeps bulk data out of Redis's memory.

A blob is reserved in Redis, then written durably, and only then adopted by the script that
stores a pointer to it. So no record names a blob that is not whole, and a blob whose writer died
is known, and is deleted when its reservation lapses. A blob never changes.
"""

from worker.store.blobs.access import DIRECT_BYTES, Blobs, Writer

__all__ = ["DIRECT_BYTES", "Blobs", "Writer"]
