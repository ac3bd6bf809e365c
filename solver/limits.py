"""How much the solver accepts."""

from pydantic import BaseModel, Field

# Literals and their positions are 32-bit, with one bit spent on the sign.
MAX_VARIABLES = 2**30
MAX_LITERALS = 2**31 - 1


class Limits(BaseModel):
    """Bounds on one problem and one run."""

    max_upload_bytes: int = Field(
        512 * 2**20, gt=0, description="The maximum size of an upload as it is sent, in bytes."
    )
    max_unpacked_bytes: int = Field(
        2**30, gt=0, description="The maximum size of an upload after it is unpacked, in bytes."
    )
    max_variables: int = Field(
        20_000_000,
        gt=0,
        le=MAX_VARIABLES,
        description="The maximum number of variables in a problem.",
    )
    max_literals: int = Field(
        200_000_000,
        gt=0,
        le=MAX_LITERALS,
        description="The maximum number of literals (uses of a variable) in a problem.",
    )
    max_time_limit: float = Field(
        86_400, gt=0, description="The maximum `time_limit` of a job, in seconds."
    )
    max_solutions: int = Field(
        1_000_000, gt=0, description="The maximum number of `solutions` or `samples` for one job."
    )
    max_proof_bytes: int = Field(
        4 * 2**30, gt=0, description="The maximum size of a proof that is kept, in bytes."
    )


DEFAULT_LIMITS = Limits()
