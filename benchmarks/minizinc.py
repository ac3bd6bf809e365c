"""Run the MiniZinc Challenge's problems through `minizinc`, and have Gecode check each answer.

    python -m benchmarks.minizinc mzn-challenge/201[2-9]/* --seconds 10 --algorithm auto cpsat

The folders are those of github.com/MiniZinc/mzn-challenge. Each problem is run once, on its
smallest instance. Gecode must accept a solution with the same objective, and must find nothing
that contradicts a claim that it is optimal, or that there is none.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

GECODE = ["--solver", "gecode", "-G", "std"]
CHECK_SECONDS = 10


class Outcome(NamedTuple):
    status: str  # As MiniZinc names it.
    solution: str | None = None  # As a data file.
    objective: int | None = None
    sign: int = 0  # 1 if the objective is minimised, and -1 if it is maximised.
    error: str = ""

    def beats(self, other: "Outcome") -> bool:
        if self.objective is None or other.objective is None:
            return self.solution is not None and other.solution is None
        return self.sign * self.objective < self.sign * other.objective


def smallest_instance(folder: Path) -> list[str]:
    def smallest(*patterns: str) -> list[str]:
        files = sorted(file for pattern in patterns for file in folder.rglob(pattern))
        return [str(min(files, key=lambda file: file.stat().st_size))] if files else []

    return smallest("*.mzn") + smallest("*.dzn", "*.json")


def minizinc(arguments: list[str], seconds: float) -> Outcome:
    command = ["minizinc", "--json-stream", "--output-mode", "dzn", "--output-objective", "-s"]
    command += ["--time-limit", str(int(1000 * seconds)), *arguments]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    outcome, rest = Outcome("UNKNOWN"), ended.stdout
    while rest := rest[rest.find("{") :] if "{" in rest else "":
        message, end = json.JSONDecoder(strict=False).raw_decode(rest)
        rest = rest[end:]
        if message["type"] == "solution":
            solution, _, objective = message["output"]["dzn"].partition("_objective = ")
            value = int(objective.split(";")[0]) if objective else None
            outcome = Outcome("SATISFIED", solution, value, outcome.sign)
        elif message["type"] == "status":
            outcome = outcome._replace(status=message["status"])
        elif message["type"] == "error":
            return Outcome("NOT_COMPILED", error=message.get("message", ""))
        elif method := message.get("statistics", {}).get("method"):
            outcome = outcome._replace(sign={"minimize": 1, "maximize": -1}.get(method, 0))
    if ended.returncode:
        return Outcome("ERROR", error=ended.stderr.strip().rpartition("\n")[2])
    return outcome


def verdict(instance: list[str], outcome: Outcome, seconds: float) -> str:
    is_claimed = outcome.status in ("OPTIMAL_SOLUTION", "UNSATISFIABLE")
    if is_claimed and minizinc([*GECODE, *instance], seconds).beats(outcome):
        return "WRONG"
    if outcome.solution is None:
        return "no solution"
    with tempfile.TemporaryDirectory() as folder:
        # As data, the values would change what `lb` and `ub` give, and with that the model.
        fixed = Path(folder, "solution.mzn")
        fixed.write_text(re.sub(r"(?m)^(?=\S+ = )", "constraint ", outcome.solution))
        checked = minizinc([*GECODE, *instance, str(fixed)], CHECK_SECONDS)
    if checked.solution is None:
        return "WRONG" if checked.status == "UNSATISFIABLE" else "unchecked"
    return "confirmed" if checked.objective == outcome.objective else "WRONG"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="including compilation")
    parser.add_argument("--algorithm", nargs="+", default=["auto"])
    asked = parser.parse_args()
    found = subprocess.check_output([sys.executable, "-m", "app.cli", "minizinc"], text=True)
    os.environ["MZN_SOLVER_PATH"] = found.strip()
    tally = Counter[str]()
    for folder in {folder.name: folder for folder in asked.folders}.values():
        instance, outcomes = smallest_instance(folder), {}
        for algorithm in asked.algorithm:
            flags = ["--solver", "innsat", "--algorithm", algorithm, "-r", "1", "-i"]
            outcome = outcomes[algorithm] = minizinc([*flags, *instance], asked.seconds)
            said = verdict(instance, outcome, asked.seconds / 4)
            tally[f"{algorithm}: {outcome.status}, {said}"] += 1
            row = folder, algorithm, outcome.status, outcome.objective, said, outcome.error[:200]
            print(*row, sep="\t", flush=True)
        for name, outcome in outcomes.items():
            tally.update(f"{name} beats {x}" for x in outcomes if outcome.beats(outcomes[x]))
    for what, count in sorted(tally.items()):
        print(count, what)


if __name__ == "__main__":
    main()
