"""Seeded models of everyday kinds, written as a user would write them."""

import math
import random
from collections import Counter
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

Document: TypeAlias = dict[str, Any]

SHIFTS = {"early": 0.27, "late": 0.23, "night": 0.13}  # The share of the nurses that each needs.


def roster(nurses: int, days: int = 28, seed: int = 0) -> Document:
    """Cover counts, rest after late and night shifts, limits on work, and weighted wishes."""
    rng = random.Random(seed)
    names = [[f"n{nurse}_d{day}" for day in range(days)] for nurse in range(nurses)]
    rules = [
        f"{_count([row[day] for row in names], f'== {shift!r}')} >= {round(share * nurses)}"
        for day in range(days)
        for shift, share in SHIFTS.items()
    ]
    wishes = []
    for row in names:
        for today, tomorrow in pairwise(row):
            rules.append(f"implies({today} == 'night', {tomorrow} in ['night', 'off'])")
            rules.append(f"implies({today} == 'late', {tomorrow} != 'early')")
        working = "!= 'off'"
        rules += [f"{_count(row[day : day + 6], working)} <= 5" for day in range(days - 5)]
        rules.append(f"{days * 4 // 7} <= {_count(row, working)} <= {days * 5 // 7}")
        rules.append(f"{_count(row, '== ' + repr('night'))} <= {days // 4}")
        for name in rng.sample(row, days * 3 // 7):
            wish = f"{name} == {rng.choice(['off', 'off', 'off', *SHIFTS])!r}"
            wishes.append({"rule": wish, "weight": rng.randint(1, 5)})
    return {
        "domains": {name: ["off", *SHIFTS] for row in names for name in row},
        "constraints": [*({"rule": rule} for rule in rules), *wishes],
    }


def covering(sets: int, seed: int = 0) -> Document:
    """Choose the cheapest sets so that each of a fifth as many items is in one or two of them."""
    rng = random.Random(seed)
    names = [f"s{each}" for each in range(sets)]
    rows = [dict.fromkeys(rng.sample(names, 20), 1) for _ in range(sets // 5)]
    return {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [{"type": "linear", "terms": row, "min": rng.randint(1, 2)} for row in rows],
        "minimize": " + ".join(f"{rng.randint(10, 30)} * {name}" for name in names),
    }


def knapsack(items: int, dimensions: int = 10, seed: int = 0) -> Document:
    """Profits follow the weights, as in Chu and Beasley's problems, which makes them hard."""
    rng = random.Random(seed)
    names = [f"i{each}" for each in range(items)]
    rows = [{name: rng.randint(1, 1000) for name in names} for _ in range(dimensions)]
    profits = (sum(row[name] for row in rows) // dimensions + rng.randint(0, 500) for name in names)
    return {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [
            {"type": "linear", "terms": row, "max": sum(row.values()) // 4} for row in rows
        ],
        "maximize": " + ".join(f"{p} * {name}" for p, name in zip(profits, names, strict=True)),
    }


def _count(names: list[str], test: str) -> str:
    return f"sum([{', '.join(f'{name} {test}' for name in names)}])"


def assignment(agents: int, jobs: int, seed: int = 0) -> Document:
    """Give each job to an agent who has room for it. The cheaper, the more room it takes."""
    rng = random.Random(seed)
    size = [[rng.randint(1, 100) for _ in range(agents)] for _ in range(jobs)]
    return {
        "data": {
            "size": size,
            "price": [[111 - each + rng.randint(-10, 10) for each in row] for row in size],
            "room": [int(0.8 * sum(column) / agents) for column in zip(*size, strict=True)],
        },
        "domains": {"agent": {"index": [f"range({jobs})"], "domain": f"range({agents})"}},
        "constraints": [
            {
                "for": f"a in range({agents})",
                "rule": f"sum(size[j][a] * (agent[j] == a) for j in range({jobs})) <= room[a]",
            }
        ],
        "minimize": f"sum(price[j][agent[j]] for j in range({jobs}))",
    }


def bin_packing(items: int, seed: int = 0) -> Document:
    rng = random.Random(seed)
    return {
        "data": {"size": [rng.randint(20, 100) for _ in range(items)], "bins": items // 2},
        "domains": {"bin": {"index": ["range(len(size))"], "domain": "range(bins)"}},
        "constraints": [
            {
                "for": "b in range(bins)",
                "rule": "sum(size[i] * (bin[i] == b) for i in range(len(size))) <= 150",
            }
        ],
        "minimize": "sum(any(each == b for each in bin) for b in range(bins))",
    }


def car_sequencing(cars: int, seed: int = 0) -> Document:
    """Each option can be fitted to at most so many cars in a row of so many."""
    rng, limits = random.Random(seed), [[1, 2], [2, 3], [1, 3], [2, 5], [1, 5]]
    fitted = [rng.sample(range(cars), int(0.95 * cars * most / row)) for most, row in limits]
    kinds = Counter(tuple(int(car in each) for each in fitted) for car in range(cars))
    return {
        "data": {
            "has": list(zip(*kinds, strict=True)),
            "wanted": [*kinds.values()],
            "limit": limits,
        },
        "domains": {"car": {"index": [f"range({cars})"], "domain": "range(len(wanted))"}},
        "constraints": [
            {"for": "k in range(len(wanted))", "rule": "sum(x == k for x in car) == wanted[k]"},
            {
                "for": "o in range(5) for i in range(len(car) - limit[o][1] + 1)",
                "rule": "sum(has[o][car[i + k]] for k in range(limit[o][1])) <= limit[o][0]",
                "weight": 1,
                "per_unit": True,
            },
        ],
    }


def delivery(places: int, seed: int = 0) -> Document:
    """A round with time windows, which lie around the arrivals of one random round."""
    rng = random.Random(seed)
    points = [(rng.uniform(0, 50), rng.uniform(0, 50)) for _ in range(places)]
    km = [[round(math.dist(one, other)) for other in points] for one in points]
    times = accumulate((km[i][i + 1] + 5 for i in range(places - 1)), initial=0)
    windows = [[max(time - rng.randint(0, 200), 0), time + rng.randint(0, 200)] for time in times]
    return {
        "data": {"km": km, "window": [[0, 0], *windows[1:]], "n": places},
        "domains": {
            "next": {"index": ["range(n)"], "domain": "range(n)"},
            "time": {"index": ["range(n)"], "domain": {"min": 0, "max": 100 * places + 200}},
        },
        "constraints": [
            {"rule": "circuit(next)"},
            {
                "for": "i in range(n) for j in range(1, n) if i != j",
                "rule": "implies(next[i] == j, time[j] >= time[i] + 5 + km[i][j])",
            },
            {"for": "i in range(n)", "rule": "window[i][0] <= time[i] <= window[i][1]"},
        ],
        "minimize": "sum(km[i][next[i]] for i in range(n))",
    }


def flexible_shop(jobs: int, machines: int, seed: int = 0) -> Document:
    """Each task can go to one of two machines, and each job costs by how late it is."""
    rng, tasks = random.Random(seed), range(jobs * machines)
    return {
        "data": {
            "options": [rng.sample(range(machines), 2) for _ in tasks],
            "length": [[rng.randint(10, 99), rng.randint(10, 99)] for _ in tasks],
            "due": [rng.randint(40, 70) * machines for _ in range(jobs)],
            "n": len(tasks),
            "m": machines,
        },
        "domains": {
            "start": {"index": ["range(n)"], "domain": {"min": 0, "max": "100 * n"}},
            "way": {"index": ["range(n)"], "domain": [0, 1]},
        },
        "constraints": [
            {
                "for": "t in range(n) if t % m",
                "rule": "start[t] >= start[t - 1] + length[t - 1][way[t - 1]]",
            },
            {
                "for": "k in range(m)",
                "rule": "no_overlap({}, {}, {})".format(
                    *(
                        f"[{each} for t in range(n) for w in [0, 1] if options[t][w] == k]"
                        for each in ("start[t]", "length[t][w]", "way[t] == w")
                    )
                ),
            },
            {
                "for": "t in range(m - 1, n, m)",
                "rule": "start[t] + length[t][way[t]] <= due[t // m]",
                "weight": "1 + t % 3",
                "per_unit": True,
            },
        ],
    }


def project(tasks: int, seed: int = 0) -> Document:
    """Tasks that wait for a few others, and share four resources."""
    rng = random.Random(seed)
    return {
        "data": {
            "length": [rng.randint(1, 10) for _ in range(tasks)],
            "need": [[rng.randint(0, 10) for _ in range(tasks)] for _ in range(4)],
            "waits": [[rng.randrange(i), i] for i in range(3, tasks) for _ in range(2)],
        },
        "domains": {
            "start": {"index": [f"range({tasks})"], "domain": {"min": 0, "max": 10 * tasks}}
        },
        "constraints": [
            {"for": "i, j in waits", "rule": "start[i] + length[i] <= start[j]"},
            {"for": "demands in need", "rule": "cumulative(start, length, demands, 25)"},
        ],
        "minimize": f"max(start[i] + length[i] for i in range({tasks}))",
    }
