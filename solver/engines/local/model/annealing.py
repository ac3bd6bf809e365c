"""Simulated annealing. Broken rows are a penalty on top of the cost, with weights that adapt."""

import math

import numpy as np

from solver.arrays import Float64s, Records, UInt8s
from solver.engines.local.model.layout import World, complete, conclude
from solver.engines.local.model.moves import make_move
from solver.engines.local.model.state import below
from solver.kernels.jit import kernel, signed
from solver.kernels.references import refer

# For each kind of move: how many were tried, the visits that took, and what the accepted ones did.
RECORD = np.dtype([(name, "f8") for name in ("tried", "visits", "accepted", "moved")])
DIALS = np.dtype(
    [(name, "f8") for name in ("temperature", "stiffness", "rise", "fall")]
    + [(name, "i8") for name in ("period", "moves", "sampled")]
)
# The Metropolis rule accepts a move that costs no more than the temperature times one of these.
ALLOWANCES = -np.log((np.arange(4096) + 0.5) / 4096)


@kernel
def anneal(
    world: World, dial: Records, mix: UInt8s, records: Records, samples: Float64s, visits: int
) -> None:
    """`mix` has each kind of move as often as it is wanted. `samples` gets the costs of some."""
    w, dials = refer(world), dial[0]
    s, tally = w.s, w.s.tally[0]
    visits += tally["visits"]
    due = dials["period"]
    while tally["visits"] < visits and (tally["best"] or tally["best_cost"]):
        dice, began = below(s, 1 << 30), tally["visits"]
        kind, luck = signed(mix[dice & 255]), ALLOWANCES[dice >> 8 & 4095]
        if luck > 9:  # The tail, in finer steps.
            luck -= math.log(((dice >> 20) + 0.5) / 1024)
        is_sampled = dials["sampled"] < len(samples)
        allowance, record = dials["temperature"] * luck, records[kind]
        if make_move(w, kind, np.inf if is_sampled else allowance):
            complete(w)
            cost = float(tally["cost"] - tally["kept_cost"])
            change = cost + dials["stiffness"] * tally["penalty"]
            if is_sampled and cost:
                samples[dials["sampled"]] = abs(cost)
                dials["sampled"] += 1
            is_kept = change <= allowance and not tally["is_void"]
            record["accepted"] += is_kept
            record["moved"] += is_kept * min(abs(change) / dials["temperature"], 1.0)
            conclude(w, is_kept)
        tally["visits"] += 6
        record["tried"] += 1
        record["visits"] += tally["visits"] - began
        dials["moves"] += 1
        due -= 1
        if not due:
            due = dials["period"]
            if not s.broken.size[0]:
                dials["stiffness"] *= dials["fall"]
            else:
                for row in s.broken.members[: s.broken.size[0]]:
                    s.sums[row]["weight"] = min(s.sums[row]["weight"] * dials["rise"], 1e30)
                tally["visits"] += s.broken.size[0]
