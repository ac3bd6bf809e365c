"""Checksums for what is kept in Redis, whose journal has none."""

import hashlib

import zstandard

from worker.errors import Damaged

LENGTH = 8
SEALED = b"#"  # Nothing that an earlier format stored starts with this.


def checksum(data: bytes) -> bytes:
    """SHA-1, because lua/migrate.lua has no other."""
    return hashlib.sha1(data, usedforsecurity=False).hexdigest()[:LENGTH].encode()


def seal(data: bytes) -> bytes:
    return SEALED + checksum(data) + data


def unseal(stored: bytes) -> bytes:
    """Raises ValueError where a bit has changed."""
    data = stored[len(SEALED) + LENGTH :]
    if not stored.startswith(SEALED + checksum(data)):
        raise ValueError("The checksum does not match.")
    return data


def compress(data: bytes) -> bytes:
    return zstandard.ZstdCompressor(level=1, write_checksum=True).compress(data)


def decompress(what: str, packed: bytes) -> bytes:
    try:
        return zstandard.decompress(packed)
    except zstandard.ZstdError:
        raise Damaged(f"The stored {what} is damaged.") from None
