"""Read INNSAT_REDIS_URL once, for the store, the queue and the subscription alike."""

import inspect
import ssl
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

import redis
from redis.connection import parse_url

from solver.errors import excerpt, nearest

SCHEMES = ("redis", "rediss", "unix", "redis+sentinel", "rediss+sentinel")
POOL_OPTIONS = ("max_connections", "timeout")
SENTINEL_OPTIONS = ("sentinel_username", "sentinel_password")
SENTINEL_PORT = 26379
UNREADABLE = "check its host and port, and percent-encode its password"
TLS_VERSIONS = "ssl_min_version should be 771 for TLS 1.2, or 772 for TLS 1.3"

Address = tuple[str, int]


@dataclass(frozen=True, repr=False)  # It holds passwords.
class RedisUrl:
    scheme: str  # `redis`, `rediss` or `unix`, with Sentinel as without.
    options: dict[str, Any]  # The arguments of one of redis-py's connections.
    pool_options: dict[str, Any]
    sentinels: tuple[Address, ...]
    sentinel_login: dict[str, Any]
    primary_name: str  # The name under which the sentinels know the primary.


def read_url(url: str) -> RedisUrl:
    """Raises a ValueError that says what to change, and that never quotes a password."""
    scheme = url.partition("://")[0]
    if scheme not in SCHEMES:
        raise ValueError(f"it should start with one of {', '.join(f'{s}://' for s in SCHEMES)}")
    sentinels: tuple[Address, ...] = ()
    primary_name = ""
    if scheme.endswith("+sentinel"):
        scheme = scheme.removesuffix("+sentinel")
        url, sentinels, primary_name = _without_sentinels(scheme, url.partition("://")[2])
    _check_readable(url)
    try:
        options: dict[str, Any] = parse_url(url)  # type: ignore[no-untyped-call]
    except ValueError as error:  # It names the option, and not the value.
        fault = str(error).removesuffix(" in connection URL.").lower()
        raise ValueError(TLS_VERSIONS if "ssl_min_version" in fault else fault) from None
    connection_class = options.pop("connection_class", redis.Connection)
    pool_options = {name: options.pop(name) for name in POOL_OPTIONS if name in options}
    login = {
        name.removeprefix("sentinel_"): options.pop(name)
        for name in SENTINEL_OPTIONS
        if sentinels and name in options
    }
    for name in "retry_on_timeout", "retry_on_error":  # What was sent twice might run twice.
        options.pop(name, None)
    _check_options(options, connection_class)
    return RedisUrl(scheme, options, pool_options, sentinels, login, primary_name)


def _without_sentinels(scheme: str, rest: str) -> tuple[str, tuple[Address, ...], str]:
    """Split `login@host,host/name/db?query` into a plain URL, the sentinels and the name."""
    place, _, query = rest.partition("?")
    authority, _, path = place.partition("/")
    if "@" in path:
        raise ValueError(UNREADABLE)
    login, _, hosts = authority.rpartition("@")
    name, _, database = path.partition("/")
    sentinels = []
    for host in hosts.split(","):
        _check_readable(f"{scheme}://{host}")
        parts = urlsplit(f"{scheme}://{host}")
        sentinels.append((parts.hostname or "", parts.port or SENTINEL_PORT))
    if not name or not all(host for host, _ in sentinels):
        raise ValueError(f"it should look like {scheme}+sentinel://HOST:PORT,HOST:PORT/PRIMARY")
    return f"{scheme}://{login}@/{database}?{query}", tuple(sentinels), unquote(name)


def _check_readable(url: str) -> None:
    """urllib's own complaint would quote the piece of a password that it took for a port."""
    try:
        parts = urlsplit(url)
        if parts.scheme == "unix":
            readable = bool(parts.path)
        else:
            names = "".join(pair.partition("=")[0] for pair in parts.query.split("&"))
            readable = parts.port != 0 and "@" not in parts.path + names + parts.fragment
    except ValueError:
        readable = False
    if not readable:
        raise ValueError(UNREADABLE)


def _check_options(options: dict[str, Any], connection_class: type) -> None:
    """redis-py would find these mistakes only as it connects, and would not name them."""
    taken = {name for each in connection_class.__mro__[:-1] for name in _arguments(each)}
    for name in options.keys() - taken:
        if "@" in f"{name}{options[name]}":  # A `?` in the password has begun the query.
            raise ValueError(UNREADABLE)
        if name in _arguments(redis.SSLConnection):
            raise ValueError(f"{excerpt(name)} needs a URL that starts with rediss")
        raise ValueError(f"it has the unknown option {excerpt(name)}.{nearest(name, taken)}")
    if options.get("ssl_cert_reqs", "required") not in ("required", "optional", "none"):
        raise ValueError("ssl_cert_reqs should be required, optional or none")
    if options.get("ssl_min_version", ssl.TLSVersion.TLSv1_2) not in list(ssl.TLSVersion):
        raise ValueError(TLS_VERSIONS)


def _arguments(connection_class: Any) -> list[str]:
    return list(inspect.signature(connection_class.__init__).parameters)
