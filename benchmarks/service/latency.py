"""How long one client waits."""

import json
import random
import time
from collections.abc import Iterator
from statistics import median

from benchmarks.made_models import knapsack
from benchmarks.service.empty_task import empty_task
from benchmarks.service.rig import (
    Client,
    Row,
    dimacs,
    hopeless,
    ms,
    seconds_of,
    serving,
    uf20,
    uuf50,
)
from solver.algorithms import ENGINES
from solver.generate import uniform

# Variables, parameters and repeats. One try is where the trace weighs most beside the search.
TRACED = (250, "tries=1", 100), (2000, "tries=1", 20), (100_000, "cooling=0.8", 3)


def round_trip() -> Iterator[Row]:
    """Medians over 300 new uf20 formulas with `wait`, each followed by one empty Celery task
    and by a new unsatisfiable formula of 50 variables."""
    formulas = zip(uf20(), uuf50(), strict=True)
    with serving() as service, empty_task(service.redis_url) as task:
        client = Client(service.port)
        times = [
            (seconds_of(client.solve, easy), seconds_of(task), seconds_of(client.solve, refutable))
            for easy, refutable in formulas
        ]
    job, empty, refutation = map(median, zip(*times, strict=True))
    yield Row("round trip of a uf20 job", ms(job))
    yield Row("round trip of an empty Celery task", ms(empty))
    yield Row("the first over the second", f"{job / empty:.2f}", "at most 2.5")
    yield Row("a uuf50 job over a uf20 job", f"{refutation / job:.2f}", "at most 1.5")


def model_round_trip() -> Iterator[Row]:
    """Medians over new models of ten variables, each solved to its optimum after a uf20 formula."""
    kinds = {"Booleans": "bool", "ranges of 0 to 3": {"min": 0, "max": 3}}
    with serving() as service:
        client = Client(service.port)
        for half, (kind, domain) in enumerate(kinds.items()):
            pairs = []
            for seed, formula in enumerate(uf20()[half::2]):
                model = knapsack(10, dimensions=3, seed=seed)
                model["domains"] = dict.fromkeys(model["domains"], domain)
                bodies = formula, json.dumps(model).encode()
                pairs.append([seconds_of(client.solve, each) for each in bodies])
            cnf, csp = map(median, zip(*pairs, strict=True))
            figure = f"{csp / cnf:.2f} ({ms(csp)} over {ms(cnf)})"
            yield Row(f"a knapsack of ten {kind} over a uf20 job", figure, "at most 2")


def cancel() -> Iterator[Row]:
    """The worst of three cancels, and of three time limits, for each engine at N = 2,000."""
    slowest: dict[str, list[tuple[float, str]]] = {"a cancel": [], "a time limit": []}
    with serving() as service:
        client = Client(service.port)
        problem = client.post("/v1/problems", hopeless())["id"]
        for engine in 3 * [engine for engine in ENGINES if "cnf" in engine.kinds]:
            endless = "&tries=100000" * ("tries" in engine.parameters.model_fields)
            query = f"problem_id={problem}&algorithm={engine.name}{endless}"
            job = client.post(f"/v1/jobs?{query}")["id"]
            time.sleep(random.uniform(0.2, 0.3))
            seconds = seconds_of(client.post, f"/v1/jobs/{job}/cancel")
            slowest["a cancel"].append((seconds, engine.name))
            seconds = seconds_of(client.solve, b"", f"{query}&time_limit=0.2")
            slowest["a time limit"].append((seconds - 0.2, engine.name))
    for what, times in slowest.items():
        seconds, name = max(times)
        yield Row(
            f"from {what} to the reply, at worst", f"{ms(seconds)} ({name})", "at most 250 ms"
        )


def trace() -> Iterator[Row]:
    """Round trips of one seeded `inn` job, traced and not, in turn: the ratio of the medians."""
    with serving() as service:
        client = Client(service.port)
        for variables, options, repeats in TRACED:
            formula = dimacs(uniform(variables, 4.6, seed=1))
            problem = client.post("/v1/problems", formula)["id"]
            query = f"problem_id={problem}&algorithm=inn&seed=1&{options}&assignment=false"
            pairs = [
                [seconds_of(client.solve, b"", f"{query}&trace={on}") for on in ("true", "false")]
                for _ in range(repeats)
            ]
            traced, plain = map(median, zip(*pairs, strict=True))
            what = f"traced over untraced, N = {variables:,}, `{options}`"
            yield Row(what, f"{traced / plain:.2f} ({ms(traced)} over {ms(plain)})", "at most 1.5")
