"""Store a run's proof with its job."""

from dataclasses import replace

from solver.problems.proof import not_kept
from solver.problems.result import Result
from worker.errors import QuotaExceeded, Unavailable
from worker.model import Claim
from worker.store import Store

ATTACHMENT = "proof"


def attach_proof(store: Store, claim: Claim, result: Result, *, hurried: bool) -> Result:
    """The result, with a warning in place of a proof that could not be stored.

    Raises Unavailable so that the caller can try again, unless it is `hurried`.
    """
    if not result.proof:
        return result
    file = result.proof.text.file
    try:
        store.attachments.put(claim, ATTACHMENT, file)
    except (QuotaExceeded, Unavailable) as error:
        if isinstance(error, Unavailable) and not hurried:
            raise
        result = replace(result, proof=None, warnings=(*result.warnings, not_kept(str(error))))
    file.close()
    return result
