"""How much the solver accepts."""

from pydantic import BaseModel, Field

# Literals and their positions are 32-bit, with one bit spent on the sign.
MAX_VARIABLES = 2**30
MAX_LITERALS = 2**31 - 1


class Limits(BaseModel):
    """Bounds on one problem and one run."""

    max_upload_bytes: int = Field(512 * 2**20, gt=0, description="Largest upload, as sent.")
    max_unpacked_bytes: int = Field(2**30, gt=0, description="Largest upload, once unpacked.")
    max_variables: int = Field(
        20_000_000, gt=0, le=MAX_VARIABLES, description="Most variables in a problem."
    )
    max_literals: int = Field(
        200_000_000, gt=0, le=MAX_LITERALS, description="Most literals in a problem."
    )
    max_time_limit: float = Field(86_400, gt=0, description="Longest `time_limit`, in seconds.")
    max_solutions: int = Field(1_000_000, gt=0, description="Most `solutions` in one job.")
    max_proof_bytes: int = Field(4 * 2**30, gt=0, description="Longest proof that is kept.")


DEFAULT_LIMITS = Limits()
