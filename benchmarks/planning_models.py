"""The public rosters, job shops, tours and quadratic knapsacks, as users would send them."""

import json
import lzma
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.made_models import Document

EXAMPLES = Path(__file__).parent.parent / "examples"


def read(file: Path) -> Document:
    text = lzma.decompress(file.read_bytes()).decode()
    if "SECTION_HORIZON" in text:
        return example("roster", roster_data(text))
    if "NODE_COORD_SECTION" in text:
        return tour(distances(text))
    if ".jsp" in file.suffixes:
        rows = [list(map(int, x.split())) for x in text.splitlines() if x.strip()[:1].isdigit()]
        tasks = {"machine": [x[::2] for x in rows[1:]], "length": [x[1::2] for x in rows[1:]]}
        return example("job-shop", {"machines": list(range(rows[0][1])), **tasks})
    return quadratic_knapsack(text)


def example(name: str, data: dict[str, Any]) -> Document:
    return {**json.loads((EXAMPLES / f"{name}.json").read_text()), "data": data}


def roster_data(text: str) -> dict[str, Any]:
    parts = re.split(r"SECTION_(\w+)", re.sub("#.*", "", text))
    lines = {
        x: [y.split(",") for y in rows.split()]
        for x, rows in zip(parts[1::2], parts[2::2], strict=True)
    }
    days, off = int(lines["HORIZON"][0][0]), {p: list(map(int, x)) for p, *x in lines["DAYS_OFF"]}
    needed = {s: [0] * days for s, *_ in lines["SHIFTS"]}
    for day, shift, count, *_ in lines["COVER"]:
        needed[shift][int(day)] = int(count)
    ((too_few, too_many),) = {(int(x[3]), int(x[4])) for x in lines["COVER"]}
    staff = {}
    for name, most, *numbers in lines["STAFF"]:
        longest, shortest, *limits = map(int, numbers)
        staff[name] = {
            "days_off": off.get(name, []),
            "most": {s: int(n) for s, n in (x.split("=") for x in most.split("|"))},
            "minutes": [shortest, longest],
            **dict(zip(("max_run", "min_run", "min_break", "weekends"), limits, strict=True)),
        }
    return {
        "days": days,
        "shifts": list(needed),
        "minutes": {"off": 0} | {s: int(minutes) for s, minutes, _ in lines["SHIFTS"]},
        "barred_after": {s: barred.split("|") for s, _, barred in lines["SHIFTS"] if barred},
        "needed": needed,
        "cost_of_too_few": too_few,
        "cost_of_too_many": too_many,
        "staff": staff,
        "wishes": [[p, int(d), s, int(w)] for p, d, s, w in lines["SHIFT_ON_REQUESTS"]],
        "dreads": [[p, int(d), s, int(w)] for p, d, s, w in lines["SHIFT_OFF_REQUESTS"]],
    }


def written_out(data: dict[str, Any]) -> Document:
    """The same roster with no data and no loop, rule by rule with plain names."""
    names = {p: [f"{p}_{d}" for d in range(data["days"])] for p in data["staff"]}
    rules: list[Document] = [
        {"rule": x} for p, row in names.items() for x in _rules_of(row, p, data)
    ]
    for key, sign in ("wishes", "=="), ("dreads", "!="):
        rules += [{"rule": f"{names[p][d]} {sign} {s!r}", "weight": w} for p, d, s, w in data[key]]
    for shift, counts in data["needed"].items():
        for day, count in enumerate(counts):
            total = _count([row[day] for row in names.values()], f"== {shift!r}")
            for sign, key in (">=", "cost_of_too_few"), ("<=", "cost_of_too_many"):
                rules.append(
                    {"rule": f"{total} {sign} {count}", "weight": data[key], "per_unit": True}
                )
    domains = {name: ["off", *data["shifts"]] for row in names.values() for name in row}
    return {"domains": domains, "constraints": rules}


def _rules_of(row: list[str], person: str, data: dict[str, Any]) -> Iterator[str]:
    limits, working = data["staff"][person], "!= 'off'"
    yield from (f"{row[day]} == 'off'" for day in limits["days_off"])
    for today, tomorrow in pairwise(row):
        for shift, barred in data["barred_after"].items():
            yield f"implies({today} == {shift!r}, {tomorrow} not in {barred})"
    yield from (f"{_count(row, f'== {s!r}')} <= {most}" for s, most in limits["most"].items())
    minutes = (f"{data['minutes'][s]} * ({x} == {s!r})" for x in row for s in data["shifts"])
    yield f"{limits['minutes'][0]} <= {' + '.join(minutes)} <= {limits['minutes'][1]}"
    for day in range(len(row) - limits["max_run"]):
        yield f"{_count(row[day : day + limits['max_run'] + 1], working)} <= {limits['max_run']}"
    for key, outer, inner in ("min_run", "!=", "=="), ("min_break", "==", "!="):
        for n in range(2, limits[key] + 1):
            for day in range(len(row) - n):
                signs = [outer, *[inner] * (n - 1), outer]
                yield " or ".join(
                    f"{x} {y} 'off'" for x, y in zip(row[day : day + n + 1], signs, strict=True)
                )
    weekends = (f"{row[d]} {working} or {row[d + 1]} {working}" for d in range(5, len(row) - 1, 7))
    yield f"sum([{', '.join(weekends)}]) <= {limits['weekends']}"


def _count(names: list[str], test: str) -> str:
    return f"sum([{', '.join(f'{name} {test}' for name in names)}])"


def distances(text: str) -> list[list[int]]:
    words = text.partition("NODE_COORD_SECTION")[2].replace("EOF", "").split()
    places = np.array(words, float).reshape(-1, 3)[:, 1:]
    table: list[list[int]] = (np.hypot(*(places[:, None] - places).T) + 0.5).astype(int).tolist()
    return table


def tour(km: list[list[int]]) -> Document:
    return {
        "data": {"km": km},
        "domains": {"next": {"index": ["range(len(km))"], "domain": "range(len(km))"}},
        "constraints": [{"rule": "circuit(next)"}],
        "minimize": "sum(km[i][next[i]] for i in range(len(km)))",
    }


def quadratic_knapsack(text: str) -> Document:
    numbers = map(int, text.partition("Comments")[0].split()[1:])
    count = next(numbers)
    single = [next(numbers) for _ in range(count)]
    pairs = [[i, j, next(numbers)] for i in range(count) for j in range(i + 1, count)]
    _, capacity, *weight = numbers
    return {
        "data": {
            "single": single,
            "pairs": [x for x in pairs if x[2]],
            "weight": weight,
            "n": count,
        },
        "domains": {"x": {"index": ["range(n)"], "domain": "bool"}},
        "constraints": [{"rule": f"sum(weight[i] * x[i] for i in range(n)) <= {capacity}"}],
        "maximize": "sum(single[i] * x[i] for i in range(n))"
        " + sum(p * x[i] * x[j] for i, j, p in pairs)",
    }
