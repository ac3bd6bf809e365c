"""What the client raises."""

from innsat_client.models import Job


class InnsatError(Exception):
    """The base of the client's errors. `detail` says what went wrong."""

    def __init__(self, detail: str, *facts: object) -> None:
        super().__init__(detail, *facts)  # With all arguments here, an error can be pickled.
        self.detail = detail

    def __str__(self) -> str:
        return self.detail


class ServiceError(InnsatError):
    """The service answered with an error.

    For an error in a file, `line` is its line. For an error in a model, `pointer` is the JSON
    Pointer of the faulty value, and `column` may give the position within a rule.
    """

    def __init__(
        self,
        detail: str,
        status: int,
        line: int | None = None,
        pointer: str | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(detail, status, line)
        self.status = status
        self.line = line
        self.pointer = pointer
        self.column = column


class Unreachable(InnsatError):
    """The service did not answer, even after every retry."""


class JobFailed(InnsatError):
    """The job ended without a result."""

    def __init__(self, detail: str, job: Job) -> None:
        super().__init__(detail, job)
        self.job = job
