"""A client for the innsat solver service."""

from innsat_client.clients import AsyncClient, Client
from innsat_client.errors import InnsatError, JobFailed, ServiceError, Unreachable
from innsat_client.models import (
    Batch,
    Job,
    Neurons,
    Problem,
    Progress,
    Refusal,
    Result,
    Summary,
    TraceRow,
    Usage,
)

__all__ = [
    "AsyncClient",
    "Batch",
    "Client",
    "InnsatError",
    "Job",
    "JobFailed",
    "Neurons",
    "Problem",
    "Progress",
    "Refusal",
    "Result",
    "ServiceError",
    "Summary",
    "TraceRow",
    "Unreachable",
    "Usage",
]
