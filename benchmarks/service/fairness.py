"""How long one key's job waits behind another key's work."""

import io
import time
import zipfile
from collections.abc import Iterator
from datetime import datetime

from benchmarks.service.rig import Client, Row, hopeless, ms, serving, uf20

TARGET = "under 1 s"


def fairness() -> Iterator[Row]:
    """From `created_at` to `started_at`: the worst of ten uf20 jobs, sent 0.2 s apart."""
    with serving(api_keys="greedy,modest") as service:
        greedy, modest = Client(service.port, "greedy"), Client(service.port, "modest")

        wide = greedy.post("/v1/jobs?algorithm=walk&priority=high&shards=64", hopeless())["id"]
        yield Row("a job's wait behind another key's 64 shards", ms(_worst_wait(modest)), TARGET)
        greedy.post(f"/v1/jobs/{wide}/cancel")

        batch = greedy.post("/v1/batches?priority=high&shards=5", _archive(10_000))["id"]
        waited = _worst_wait(modest)
        if greedy.get(f"/v1/batches/{batch}")["finished"]:
            raise RuntimeError("the backlog ended before the measurement did")
        yield Row("a job's wait behind another key's 10,000 jobs", ms(waited), TARGET)

        greedy.post(f"/v1/batches/{batch}/cancel")
        yield Row("a job's wait once those are cancelled", ms(_worst_wait(greedy)), TARGET)


def _worst_wait(client: Client) -> float:
    waits = []
    for formula in uf20()[:10]:
        job = client.post("/v1/jobs?wait=300", formula)
        created, started = (datetime.fromisoformat(job[at]) for at in ("created_at", "started_at"))
        waits.append((started - created).total_seconds())
        time.sleep(0.2)
    return max(waits)


def _archive(files: int) -> bytes:
    packed, formulas = io.BytesIO(), uf20()
    with zipfile.ZipFile(packed, "w") as archive:
        for number in range(files):
            archive.writestr(f"{number}.cnf", formulas[number % len(formulas)])
    return packed.getvalue()
