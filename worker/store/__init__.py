"""Everything that the service remembers: records in Redis, and their bulk in a blob store.

Calls block, and are safe from any thread. Whatever takes an `owner` sees only that owner's.
"""

from worker.store.store import Store

__all__ = ["Store"]
