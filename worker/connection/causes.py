"""Turn what redis-py raises into a sentence that says what to change.

Clients see these sentences too, so none of them holds an address or a password.
"""

import socket
import ssl
from collections.abc import Iterator

import redis

AWAY = "The job store cannot be reached. Try again shortly."
FULL = "The job store is full. Try again later, or delete old jobs."
FAILING_OVER = "The job store is failing over. Try again shortly."
UNCOPIED = "No replica of the job store has confirmed the write. Try again shortly."
REPLICA = (
    "The job store is a read-only replica. If no failover is under way, "
    "point INNSAT_REDIS_URL at the primary, or at its sentinels."
)
SENTINEL = (
    "The job store lacks a command. If it is a sentinel, "
    "write INNSAT_REDIS_URL as redis+sentinel://HOST:PORT/PRIMARY."
)
ACL = "`~innsat* &innsat:* +@all -@dangerous +info`"

# How Redis words a refusal, and what it means here.
REFUSALS = {
    "NOREPLICAS": "The job store takes no writes while it has too few replicas.",
    "MISCONF": "The job store takes no writes, because it cannot save them. Check its disk.",
    "DENIED": "The job store is in protected mode. Give it a password, and put that in the URL.",
    "DB index is out of range": "The job store has no database with the URL's number.",
    "max number of clients": "The job store has too many clients. Raise its `maxclients`.",
    "unknown command 'EVAL'": SENTINEL,
    "unknown command 'SELECT'": SENTINEL,
    "Error compiling script": "The job store is too old: innsat needs Redis 7 or later, or Valkey.",
    "cluster": "The job store is a Redis Cluster, which innsat cannot use.",
}


class Refused(redis.ConnectionError):
    """A connection that failed for a known cause, which is the error's text."""


def forbidden(what: str) -> str:
    return f"The job store's ACL does not allow {what}. Give its user {ACL}."


def cause_of(error: Exception) -> str | None:
    """None where the error tells no more than that the server did not answer as it should."""
    match error:
        case Refused():
            return str(error)
        case redis.OutOfMemoryError():
            return FULL
        case redis.ReadOnlyError():
            return REPLICA
        case redis.exceptions.NoPermissionError():
            return forbidden("a command or a key that innsat uses")
    said = f"{getattr(error, 'status_code', '')} {error}"
    if isinstance(error, redis.ResponseError | redis.exceptions.MaxClientsReachedError):
        return next((cause for words, cause in REFUSALS.items() if words in said), None)
    return None


def cause_at_connect(error: Exception, *, tls: bool, password: bool, first: bool) -> str | None:
    """A server that has answered before is only away, so guesses are made just at `first`."""
    if isinstance(error, redis.AuthenticationError):
        if password:
            return "The job store refused the user or the password in INNSAT_REDIS_URL."
        return "The job store needs a password. Write INNSAT_REDIS_URL as redis://:PASSWORD@HOST."
    if isinstance(error, redis.exceptions.InvalidResponse):
        return "What answers at INNSAT_REDIS_URL is not a Redis server. Check the port."
    if cause := cause_of(error):
        return cause
    beneath = next((each for each in _chain(error) if isinstance(each, OSError)), None)
    if isinstance(beneath, socket.gaierror):
        return "The host in INNSAT_REDIS_URL is not known."
    if tls and isinstance(beneath, ssl.SSLError) and "CERTIFICATE_REQUIRED" in str(beneath):
        return (
            "The job store asks for a client certificate. "
            "Add ssl_certfile and ssl_keyfile to INNSAT_REDIS_URL."
        )
    if first and (
        isinstance(beneath, ConnectionResetError | BrokenPipeError) or "closed" in str(error)
    ):
        guess = (
            "asks for a client certificate, add ssl_certfile and ssl_keyfile to INNSAT_REDIS_URL"
            if tls
            else "speaks TLS, start INNSAT_REDIS_URL with rediss://"
        )
        return f"The job store hung up at once. If it {guess}."
    return None


def cause_in_handshake(error: OSError, *, first: bool) -> str | None:
    """The server has taken the connection, but TLS could not be set up on it."""
    if isinstance(error, ssl.SSLCertVerificationError):
        mismatch = "mismatch" in error.verify_message
        remedy = (
            "Use the host name that it was made for"
            if mismatch
            else "Name its authority's file in ssl_ca_certs, or renew it"
        )
        fault = "it is for another host" if mismatch else error.verify_message
        return f"The job store's TLS certificate was refused: {fault}. {remedy}."
    reason = getattr(error, "reason", None) or ""
    if isinstance(error, FileNotFoundError | PermissionError | IsADirectoryError) or (
        getattr(error, "library", None) == "X509" or "PEM lib" in str(error)
    ):
        return "A TLS certificate or key that INNSAT_REDIS_URL names cannot be read."
    if reason == "WRONG_VERSION_NUMBER" or (first and not reason):
        return (
            "The job store does not answer in TLS. "
            "If its port is a plain one, start INNSAT_REDIS_URL with redis://, not rediss://."
        )
    if reason and "EOF" not in reason:
        words = reason.lower().replace("_", " ")
        advice = "Check the URL's ssl_min_version, and whether it needs an ssl_certfile."
        return f"TLS to the job store failed ({words}). {advice}"
    return None


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
