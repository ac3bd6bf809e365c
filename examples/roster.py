"""Make a week's roster for a ward, with as many of the nurses' wishes as can be met.

python examples/roster.py [URL]
"""

import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from innsat_client import Client

NURSES = ["ada", "ben", "cai", "dev", "eva", "fin"]
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
COVER = {"early": 2, "late": 1, "night": 1}
WISHES = {
    "ada_sat == 'off' and ada_sun == 'off'": 5,
    "ben_sat == 'off' and ben_sun == 'off'": 4,
    "cai_sat == 'off'": 3,
    "dev_wed in ['early', 'off']": 2,
    "eva_fri == fin_fri": 1,
}


def count(conditions: Iterable[str]) -> str:
    return f"sum([{', '.join(conditions)}])"


def rules() -> Iterator[tuple[str, str]]:
    for day in DAYS:
        for shift, needed in COVER.items():
            working = count(f"{nurse}_{day} == '{shift}'" for nurse in NURSES)
            yield f"{needed} on the {shift} shift on {day}", f"{working} == {needed}"
    for nurse in NURSES:
        week = [f"{nurse}_{day}" for day in DAYS]
        yield f"{nurse} has two days off", count(f"{day} == 'off'" for day in week) + " >= 2"
        yield f"{nurse} has few nights", count(f"{day} == 'night'" for day in week) + " <= 2"
        for today, tomorrow in pairwise(week):
            rest = f"implies({today} == 'night', {tomorrow} in ['night', 'off'])"
            yield f"rest after a night on {today}", rest


def model() -> dict[str, Any]:
    hard = [{"name": name, "rule": rule} for name, rule in rules()]
    soft = [{"rule": wish, "weight": weight} for wish, weight in WISHES.items()]
    domains = {f"{nurse}_{day}": [*COVER, "off"] for nurse in NURSES for day in DAYS}
    return {"domains": domains, "constraints": [*hard, *soft]}


def main(url: str = "http://localhost:8000") -> None:
    result = Client(url).solve(model(), name="roster")
    if result.unsatisfied != 0 or not isinstance(result.values, dict):
        sys.exit(f"No roster was found: {result.status}.")
    print("   ", *(f"{day:5}" for day in DAYS))
    for nurse in NURSES:
        print(nurse, *(f"{result.values[f'{nurse}_{day}']:5}" for day in DAYS))
    print(f"{result.status}: the wishes that are not met weigh {result.cost}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
