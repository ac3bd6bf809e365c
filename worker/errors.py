"""What the store raises. Each message says what to do, and is fit to show to a client."""


class StoreError(Exception):
    """A request that the store could not carry out."""


class NotFound(StoreError):
    """There is no such job, batch or problem, or it is another owner's."""


class QuotaExceeded(StoreError):
    """Too many jobs are unfinished, or too many bytes are stored."""


class IdempotencyConflict(StoreError):
    """An idempotency key came again, with another request."""


class Damaged(StoreError):
    """Something that was stored is missing or garbled. Trying again will not help."""


class Unavailable(StoreError):
    """The broker is away or full. The same request can succeed later."""


class Full(Unavailable):
    """The store has no memory or no disk left for new work."""


class OlderFormat(Unavailable):
    """The stored data has yet to be migrated."""


class NewerFormat(Unavailable):
    """A later release wrote the stored data."""
