"""Hold every complete engine and every question to brute force, on models at every scale.

python -m tests.support.fuzz_models FIRST_SEED COUNT
"""

import argparse
import json
import logging
import random
import traceback
from collections import Counter

import numpy as np

import solver
from solver.check import models as check
from solver.engines.exact import branch
from solver.model.flattening import Forms
from solver.portfolios import models
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.global_models import global_model
from tests.support.models import (
    ask_everything,
    assignments,
    best_objective,
    budget_model,
    model_of,
    padded,
    random_model,
    wide_model,
)

WAYS = "cpsat", "auto", "clauses", "branch", "cpsat", "questions", "cpsat questions"


def draw(seed):
    rng = random.Random(seed)
    make = rng.choice([*[random_model] * 3, budget_model, wide_model, global_model])
    digits = rng.randint(1, 17 if make is random_model else 15)
    is_tame = make in (random_model, global_model) and rng.random() < 0.5
    return make(seed, 1 if is_tame else 10**digits)


def assert_read_rightly(document):
    """The checker scores some assignments as the interpreter does."""
    problem, every = model_of(document), list(assignments(document))
    for values, broken, objective in every[:: 1 + len(every) // 20]:
        indices = [
            each.index(values[x]) for x, each in zip(problem.names, problem.domains, strict=True)
        ]
        unsatisfied, cost = check.score(problem.dag, np.array(indices))
        assert unsatisfied == len(broken), values
        if not broken and problem.goal:
            assert (
                problem.goal.sign * (cost + problem.goal.floor)
                == objective * 10**problem.goal.places
            )


def by_search(problem, search):
    """None if there is no solution. A search that gives up raises InputError."""
    run, flat = Run(Findings(), np.random.default_rng(1)), Forms(problem.dag).flat(False)
    if not (
        flat and (any(run.findings.settled for _ in search(flat, run)) or run.findings.settled)
    ):
        raise solver.InputError("too large")
    if run.findings.refutation:
        return None
    assert check.score(problem.dag, run.best_values()) == run.findings.best_score
    return problem.objective_of(run.findings.best_cost) if problem.minimised else 0


def by_algorithm(problem, algorithm, seed):
    result = solver.solve(problem, algorithm=algorithm, seed=seed, trace=False, time_limit=20)
    assert result.stop == "solved"
    if result.status == "UNSATISFIABLE":
        return None
    assert result.status == ("OPTIMUM" if problem.minimised else "SATISFIABLE")
    return result.objective or 0


def try_one(seed):
    """Returns the way that it was solved, and says if that refused the model as too large."""
    document, way = draw(seed), WAYS[seed % len(WAYS)]
    assert_read_rightly(document)
    if "tried" in document and "questions" in way:  # `forced` would refuse such wide ranges.
        way = "cpsat" if "cpsat" in way else "auto"
    try:
        if "questions" in way:
            algorithm = "cpsat" if "cpsat" in way else "auto"
            ask_everything(document, seed, pad=seed % 2, algorithm=algorithm, time_limit=20)
        elif way in ("auto", "cpsat"):
            problem = model_of(padded(document) if way == "auto" else document)
            assert by_algorithm(problem, way, seed) == best_objective(document)
        else:
            search = branch.search if way == "branch" else lambda *x: models.as_clauses(*x, 60)
            assert by_search(model_of(document), search) == best_objective(document)
    except solver.InputError as error:
        assert way not in ("auto", "questions") and "too large" in error.detail, error
        return f"{way}, refused"
    return way


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    options, tally = parser.parse_args(), Counter()
    overruled = logging.Handler()
    overruled.emit = lambda record: tally.update(["overruled"]) or print(seed, record.getMessage())
    logging.getLogger("solver").addHandler(overruled)
    for seed in range(options.first, options.first + options.count):
        try:
            tally[try_one(seed)] += 1
        except Exception:
            tally["WRONG"] += 1
            print(
                seed,
                WAYS[seed % len(WAYS)],
                traceback.format_exc(-2),
                json.dumps(draw(seed)),
                flush=True,
            )
        if (seed + 1 - options.first) % 1000 == 0:
            print(seed + 1, dict(tally), flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main()
