"""Have the service solve a Sudoku, and print the grid.

python examples/sudoku.py [URL]
"""

import sys
from typing import Any

from innsat_client import Client

# By Arto Inkala, 2012.
PUZZLE = """
8 . .  . . .  . . .
. . 3  6 . .  . . .
. 7 .  . 9 .  2 . .

. 5 .  . . 7  . . .
. . .  . 4 5  7 . .
. . .  1 . .  . 3 .

. . 1  . . .  . 6 8
. . 8  5 . .  . 1 .
. 9 .  . . .  4 . .
"""


def model(puzzle: str) -> dict[str, Any]:
    nine = range(9)
    rows = [[f"r{row + 1}c{column + 1}" for column in nine] for row in nine]
    columns = [[row[column] for row in rows] for column in nine]
    boxes = [[rows[box // 3 * 3 + i // 3][box % 3 * 3 + i % 3] for i in nine] for box in nine]
    clues = zip((cell for row in rows for cell in row), puzzle.split(), strict=True)
    domains = {cell: {"min": 1, "max": 9} if clue == "." else [int(clue)] for cell, clue in clues}
    groups = [{"type": "all_different", "scope": group} for group in rows + columns + boxes]
    return {"domains": domains, "constraints": groups}


def main(url: str = "http://localhost:8000") -> None:
    result = Client(url).solve(model(PUZZLE), name="sudoku")
    if result.status != "SATISFIABLE" or not isinstance(result.values, dict):
        sys.exit(f"No solution was found: {result.status}.")
    layout = "".join("{}" if mark in ".123456789" else mark for mark in PUZZLE.strip())
    print(layout.format(*result.values.values()))


if __name__ == "__main__":
    main(*sys.argv[1:])
