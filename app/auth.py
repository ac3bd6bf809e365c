"""API keys. What a client stores belongs to a hash of its key, so no key is ever stored."""

import hashlib
import hmac
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.openapi.models import HTTPBearer
from fastapi.security.base import SecurityBase

from worker.model import ANONYMOUS


class Identify(SecurityBase):
    """Check the API key. It has no dependencies, which FastAPI would resolve on each request."""

    scheme_name = "key"
    model = HTTPBearer(
        description="One of the keys in INNSAT_API_KEYS. No key is needed if that setting is empty."
    )

    async def __call__(self, request: Request) -> str:
        """Return the id of the owner whose API key the request carries."""
        keys = request.state.service.settings.api_keys
        if not keys:
            return ANONYMOUS
        scheme, _, sent = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise HTTPException(401, "Send an API key, in the header `Authorization: Bearer KEY`.")
        owner = owner_of(sent.strip().encode("latin-1"))  # The bytes as they came.
        # Hashes have one length, and each is compared, so the time taken tells nothing of a key.
        if not sum(hmac.compare_digest(owner, owner_of(key.encode())) for key in keys):
            raise HTTPException(401, "The API key is not known here. Send one of INNSAT_API_KEYS.")
        return owner


def owner_of(key: bytes) -> str:
    return hashlib.sha256(key).hexdigest()[:32]


identify = Identify()
Owner = Annotated[str, Depends(identify)]
