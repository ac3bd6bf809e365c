"""Every setting of the service, declared once. Each is also an INNSAT_* variable."""

import base64
import re
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import unquote

from pydantic import Field, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from solver.limits import Limits

DAY = 86_400
MAKE_SECRET = 'Make a secret with: echo "whsec_$(openssl rand -base64 32)"'
ORIGIN = re.compile(r"\*|[a-z][a-z\d+.-]*://([a-z\d._-]+|\[[\da-f:]+\])(:\d+)?")
DEFAULT_PORT = re.compile(r"^(http://.*):80$|^(https://.*):443$")
Names = Annotated[tuple[str, ...], NoDecode]  # Separated by commas in a variable.


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(
        env_prefix="INNSAT_",
        env_ignore_empty=True,
        frozen=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
    )

    host: str = Field("127.0.0.1", description="The address to listen on.")
    port: int = Field(
        8000, ge=0, le=65_535, description="The port to listen on. With 0, a free port is chosen."
    )
    workers: int | None = Field(
        None,
        ge=1,
        description="How many jobs a worker runs at once. The default is one for each core.",
    )
    spare_workers: int = Field(
        16,
        ge=0,
        description="How many more jobs a busy worker may run, each for an API key that has "
        "nothing else running.",
    )
    data_dir: Path | None = Field(
        None, description="The folder in which the embedded store keeps jobs and results."
    )
    redis_url: str | None = Field(
        None,
        repr=False,
        description="The URL of a Redis or Valkey server to use instead of the embedded one.",
    )
    blob_url: str | None = Field(
        None,
        description="Where to keep data that is too large for Redis: a folder, or "
        "`s3://bucket/prefix`.",
    )
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        "info", description="The lowest level of message that is logged."
    )

    api_keys: Names = Field(
        (),
        repr=False,
        description="The API keys that clients may use. Each key sees only its own jobs.",
    )
    allow_anonymous: bool = Field(
        False, description="Allow listening on a public address although no API keys are set."
    )
    allowed_hosts: Names = Field(
        (), description="The host names to accept besides localhost when no API keys are set."
    )
    allowed_origins: Names = Field(
        (),
        description="The web origins whose pages may call the service, such as "
        "`https://app.example`.",
    )

    max_wait: float = Field(300, gt=0, description="The maximum `wait` of a request, in seconds.")
    max_shards: int = Field(64, ge=1, description="The maximum number of `shards` of one job.")
    max_batch_files: int = Field(
        10_000,
        ge=1,
        description="The maximum size of a batch, counted as its files times its algorithms.",
    )
    max_unfinished_jobs: int = Field(
        100_000,
        ge=1,
        description="The maximum number of queued and running jobs in the whole service.",
    )
    max_unfinished_jobs_per_key: int = Field(
        10_000, ge=1, description="The maximum number of queued and running jobs for one API key."
    )
    max_running_per_key: int | None = Field(
        None,
        ge=1,
        description="The maximum number of worker slots that one API key may use at once.",
    )
    max_store_bytes_per_key: int | None = Field(
        None, gt=0, description="The maximum number of bytes that one API key may have stored."
    )
    max_job_memory_bytes: int | None = Field(
        None,
        gt=0,
        description="The maximum memory of a running job, or of reading an upload, in bytes. The "
        "default is half of the machine's memory. This works only on Linux.",
    )
    max_cache_bytes: int = Field(
        2**28,
        ge=0,
        description="How many bytes each worker slot may use to keep recent problems loaded.",
    )
    max_store_bytes: int | None = Field(
        None,
        gt=0,
        description="The maximum memory of the embedded store, in bytes. The default is a quarter "
        "of the machine's memory.",
    )

    retention_seconds: float = Field(
        7 * DAY, gt=0, le=36_500 * DAY, description="How many seconds a job is kept after it ends."
    )
    lease_seconds: float = Field(
        15,
        ge=1,
        le=DAY,
        description="How many seconds a worker may be silent before its job is run again.",
    )
    max_attempts: int = Field(
        3, ge=1, description="How many times a job may lose its worker before the job fails."
    )

    webhook_hosts: Names = Field(
        (), description="The hosts that webhooks may be sent to, each as `name` or `name:port`."
    )
    webhook_secret: str | None = Field(
        None,
        repr=False,
        description="The secret that signs webhooks: `whsec_`, followed by the key in base64. "
        "Give two while one replaces the other.",
    )
    webhook_secret_per_key: Names = Field(
        (),
        repr=False,
        description="Separate webhook secrets for single API keys, each as `KEY:SECRET`.",
    )
    webhook_retry_seconds: float = Field(
        1,
        gt=0,
        description="How many seconds to wait after a webhook's first failed delivery. The wait "
        "doubles after each further failure.",
    )
    webhook_attempts: int = Field(
        16, ge=1, le=32, description="How many times to try to deliver a webhook."
    )

    @field_validator(
        "api_keys",
        "allowed_hosts",
        "allowed_origins",
        "webhook_hosts",
        "webhook_secret_per_key",
        mode="before",
    )
    @classmethod
    def _split(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("allowed_origins")
    @classmethod
    def _as_browsers_send_them(cls, origins: tuple[str, ...]) -> tuple[str, ...]:
        spelt = tuple(DEFAULT_PORT.sub(r"\1\2", each.lower().rstrip("/")) for each in origins)
        if not all(map(ORIGIN.fullmatch, spelt)):
            raise ValueError("each should be a scheme and a host, such as https://app.example:8443")
        return spelt

    @field_validator("redis_url")
    @classmethod
    def _check_url(cls, url: str | None) -> str | None:
        if url:
            from worker.connection.url import read_url  # Most commands need not import redis.

            read_url(url)
        return url

    @field_validator("blob_url")
    @classmethod
    def _check_blob_url(cls, url: str | None) -> str | None:
        """Make a folder's path absolute, so that it means the same to every process."""
        if not url or re.fullmatch(r"s3://[\w.-]+(/.*)?", url):
            return url
        if url.startswith("file:///"):
            return unquote(url.removeprefix("file://"))
        if "://" in url:
            raise ValueError("it should be a folder, or s3://bucket/prefix")
        return str(Path(url).expanduser().absolute())

    @model_validator(mode="after")
    def _check_webhooks_can_be_signed(self) -> Self:
        if self.webhook_hosts and not (self.webhook_secret or self.webhook_secret_per_key):
            raise ValueError(f"INNSAT_WEBHOOK_HOSTS needs INNSAT_WEBHOOK_SECRET. {MAKE_SECRET}")
        if self.webhook_hosts and not all(self.webhook_keys):
            raise ValueError(f"INNSAT_WEBHOOK_SECRET should be in base64. {MAKE_SECRET}")
        for number, entry in enumerate(self.webhook_secret_per_key, 1):
            api_key, _, secret = entry.rpartition(":")
            which = f"Entry {number} of INNSAT_WEBHOOK_SECRET_PER_KEY"
            if not (api_key and _decoded(secret)):
                raise ValueError(f"{which} should be KEY:SECRET, in base64. {MAKE_SECRET}")
            if self.api_keys and api_key not in self.api_keys:
                raise ValueError(f"{which} is for a key that is not in INNSAT_API_KEYS.")
        return self

    @property
    def webhook_keys(self) -> list[bytes]:
        """The bytes of each shared secret."""
        return [_decoded(each) for each in (self.webhook_secret or "").replace(",", " ").split()]

    @property
    def own_webhook_keys(self) -> list[tuple[str, bytes]]:
        """Each API key that has a secret of its own, with the secret's bytes."""
        entries = (entry.rpartition(":") for entry in self.webhook_secret_per_key)
        return [(api_key, _decoded(secret)) for api_key, _, secret in entries]


def _decoded(secret: str) -> bytes:
    """Decode a secret's key. The result is empty if the secret is not base64."""
    encoded = secret.removeprefix("whsec_").rstrip("=")
    try:
        return base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        return b""
