"""innsat as a sampler for dimod. It needs the client's extra: `innsat-client[dimod]`."""

import os
from typing import Any, Self

import dimod
import numpy as np

from innsat_client.clients import Client

PARAMETERS = "num_reads", "time_limit", "seed", "num_sweeps", "threads"


class InnsatSampler(dimod.Sampler):  # type: ignore[misc]
    """Samples binary quadratic models on a service.

    Without a `url`, it takes INNSAT_URL. Other arguments, such as `api_key`, go to `Client`.
    """

    def __init__(self, url: str | None = None, **options: Any) -> None:
        url = url or os.environ.get("INNSAT_URL")
        self.client = Client(url, **options) if url else Client(**options)

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: Any,
        *,
        num_reads: int = 1,
        time_limit: float | None = None,
        seed: int | None = None,
        num_sweeps: int | None = None,
        threads: int | None = None,
        **unknown: Any,
    ) -> Any:
        """Make `num_reads` independent anneals, within `time_limit` seconds for all of them.

        The SampleSet has each different result once, with its `num_occurrences`.
        """
        self.remove_unknown_kwargs(**unknown)  # It warns of them, as dimod's own samplers do.
        variables = list(bqm.variables)
        if not variables:
            return dimod.SampleSet.from_samples([], bqm.vartype, energy=[])
        result = self.client.solve(
            bqm,
            algorithm="sa",
            samples=num_reads,
            time_limit=time_limit,
            seed=seed,
            sweeps=num_sweeps,
            threads=threads,
            trace=False,
        )
        solutions: list[Any] = result.solutions or []
        rows = np.array([[each[variable] for variable in variables] for each in solutions], np.int8)
        return dimod.SampleSet.from_samples_bqm(
            (rows.reshape(-1, len(variables)), variables),
            bqm,
            num_occurrences=result.occurrences or [],
            info={"job_id": result.job_id, "seconds": result.seconds, "warnings": result.warnings},
        )

    def close(self) -> None:
        self.client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
