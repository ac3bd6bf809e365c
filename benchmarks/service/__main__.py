"""Measure the service over HTTP, and print a Markdown table.

    python -m benchmarks.service [SECTION ...]

Each section runs against `innsat serve` with two worker slots and its embedded store, which syncs
every write to disk. The client shares the machine. Each section's docstring gives its method.
"""

import argparse

from benchmarks.service import fairness, latency, load, recovery, storage
from benchmarks.tables import print_header, print_row

SECTIONS = {
    "start": recovery.start,
    "first-start": recovery.first_start,
    "round-trip": latency.round_trip,
    "models": latency.model_round_trip,
    "throughput": load.throughput,
    "waiters": load.waiters,
    "stored": load.stored,
    "memory": load.memory,
    "cost": load.cost,
    "footprint": storage.footprint,
    "transfers": storage.transfers,
    "fairness": fairness.fairness,
    "cancel": latency.cancel,
    "trace": latency.trace,
    "recovery": recovery.recovery,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    chosen = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    print_header("what", "measured", "target")
    for name in chosen:
        for row in SECTIONS[name]():
            print_row(*row)


main()
