"""What the client raises."""

from innsat_client.models import Job


class InnsatError(Exception):
    """`detail` says what went wrong, in the service's words where it gave any."""

    def __init__(self, detail: str, *facts: object) -> None:
        super().__init__(detail, *facts)  # With all arguments here, an error can be pickled.
        self.detail = detail

    def __str__(self) -> str:
        return self.detail


class ServiceError(InnsatError):
    """The service answered with an error.

    `line` is set where a file is at fault, and `pointer` and perhaps `column` where a model is.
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
    """No answer came, after every retry."""


class JobFailed(InnsatError):
    """The job ended without a result."""

    def __init__(self, detail: str, job: Job) -> None:
        super().__init__(detail, job)
        self.job = job
